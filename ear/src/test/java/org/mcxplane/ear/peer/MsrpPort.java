package org.mcxplane.ear.peer;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

/** A peer's MSRP port and connections. It hands each frame to the session that its To-Path names. */
final class MsrpPort implements Closeable {
    private final ServerSocket listener = new ServerSocket(0, 50, Wire.LOOPBACK);
    private final Map<String, MsrpEnd> sessions = new ConcurrentHashMap<>();
    private final List<MsrpLink> links = new CopyOnWriteArrayList<>();
    private TlsIdentity tls;
    private ServerSocket secureListener;

    MsrpPort() throws IOException {
        Wire.repeat("msrp-accept", () -> adopt(listener.accept()), () -> {});
    }

    void listenWith(TlsIdentity identity) throws IOException {
        tls = identity;
        secureListener = identity.listen();
        Wire.repeat("msrps-accept", () -> adopt(secureListener.accept()), () -> {});
    }

    /** Null if it has none. */
    TlsIdentity tls() {
        return tls;
    }

    MsrpEnd open(boolean secure) {
        String id = Wire.token();
        int port = (secure ? secureListener : listener).getLocalPort();
        MsrpEnd session =
                new MsrpEnd(this, "%s://%s:%s/%s;tcp".formatted(secure ? "msrps" : "msrp", Wire.HOST, port, id));
        sessions.put(id, session);
        return session;
    }

    MsrpLink connect(URI hop) {
        InetAddress host = Wire.get(() -> InetAddress.getByName(hop.getHost()));
        assertThat(host.isLoopbackAddress()).as("%s is on loopback", hop).isTrue();
        Socket socket = Wire.get(() -> new Socket(host, hop.getPort()));
        return Wire.get(() -> adopt(hop.getScheme().equals("msrps") ? tls.secure(socket, hop.getHost()) : socket));
    }

    private MsrpLink adopt(Socket socket) throws IOException {
        MsrpLink link = new MsrpLink(socket, this::route);
        links.add(link);
        return link;
    }

    private boolean route(MsrpLink link, MsrpFrame frame) {
        MsrpEnd session = sessions.get(frame.header("To-Path").replaceAll(".*/|;.*", ""));
        if (session != null) {
            session.receive(link, frame);
        }
        return session != null;
    }

    @Override
    public void close() throws IOException {
        listener.close();
        if (secureListener != null) {
            secureListener.close();
        }
        links.forEach(MsrpLink::close);
        links.forEach(MsrpLink::check);
    }
}
