package org.mcxplane.ear.peer;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.net.BindException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** One SIP port on loopback, for both UDP and TCP (RFC 3261 18). It drops retransmissions, and makes none. */
final class SipSocket implements Closeable {
    interface Route {
        void send(byte[] octets) throws IOException;
    }

    private final Consumer<SipMessage> receiver;
    private final List<Closeable> sockets = new CopyOnWriteArrayList<>();
    private final Set<ByteBuffer> seen = ConcurrentHashMap.newKeySet();
    private ServerSocket listener;
    private DatagramSocket datagrams;

    SipSocket(Consumer<SipMessage> receiver) throws IOException {
        this.receiver = receiver;
        while (datagrams == null) {
            listener = new ServerSocket(0, 50, Wire.LOOPBACK);
            try {
                datagrams = new DatagramSocket(listener.getLocalPort(), Wire.LOOPBACK);
            } catch (BindException takenForUdp) {
                listener.close();
            }
        }
        sockets.addAll(List.of(listener, datagrams));
        Wire.repeat("sip-accept", () -> read(listener.accept()), () -> {});
        Wire.repeat("sip-udp", this::receiveDatagram, () -> {});
    }

    int port() {
        return listener.getLocalPort();
    }

    Route tcpTo(InetSocketAddress server) throws IOException {
        return read(new Socket(server.getAddress(), server.getPort()));
    }

    Route udpTo(SocketAddress server) {
        return octets -> datagrams.send(new DatagramPacket(octets, octets.length, server));
    }

    private Route read(Socket socket) throws IOException {
        sockets.add(socket);
        socket.setTcpNoDelay(true);
        InputStream in = new BufferedInputStream(socket.getInputStream());
        Route back = octets -> {
            synchronized (socket) {
                socket.getOutputStream().write(octets);
            }
        };
        Wire.repeat("sip-tcp", () -> deliver(SipMessage.read(in), back), () -> {});
        return back;
    }

    private void receiveDatagram() throws IOException {
        DatagramPacket packet = new DatagramPacket(new byte[65_535], 65_535);
        datagrams.receive(packet);
        InputStream in = new ByteArrayInputStream(packet.getData(), 0, packet.getLength());
        deliver(SipMessage.read(in), udpTo(packet.getSocketAddress()));
    }

    private void deliver(SipMessage message, Route back) {
        message.source = back;
        if (seen.add(ByteBuffer.wrap(message.octets()))) {
            receiver.accept(message);
        }
    }

    @Override
    public void close() throws IOException {
        for (Closeable socket : sockets) {
            socket.close();
        }
    }
}
