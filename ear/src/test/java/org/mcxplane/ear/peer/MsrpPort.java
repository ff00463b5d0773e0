package org.mcxplane.ear.peer;

import java.io.Closeable;
import java.io.IOException;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

/** A peer's MSRP port and connections. It hands each frame to the session that its To-Path names. */
final class MsrpPort implements Closeable {
    private final ServerSocket listener = new ServerSocket(0, 50, Wire.LOOPBACK);
    private final Map<String, MsrpEnd> sessions = new ConcurrentHashMap<>();
    private final List<MsrpLink> links = new CopyOnWriteArrayList<>();

    MsrpPort() throws IOException {
        Wire.repeat("msrp-accept", () -> adopt(listener.accept()), () -> {});
    }

    int number() {
        return listener.getLocalPort();
    }

    MsrpEnd open() {
        String id = Wire.token();
        MsrpEnd session = new MsrpEnd(this, "msrp://%s:%s/%s;tcp".formatted(Wire.HOST, number(), id));
        sessions.put(id, session);
        return session;
    }

    MsrpLink connect(int port) {
        return Wire.get(() -> adopt(new Socket(Wire.LOOPBACK, port)));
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
        links.forEach(MsrpLink::close);
        links.forEach(MsrpLink::check);
    }
}
