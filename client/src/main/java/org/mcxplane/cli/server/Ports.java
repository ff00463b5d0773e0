package org.mcxplane.cli.server;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.SocketException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;

/** Tells whether ports are free, which takes a moment where a server's start takes seconds. */
public final class Ports {
    /** Below the range from which Linux takes the ports of outgoing connections, so that none takes ours meanwhile. */
    private static final int FIRST_CANDIDATE = 10_000;

    private static final int LAST_CANDIDATE = 32_000;
    private static final int TRIES = 100;

    /** Counts up from a random start, so that two calls never give the same port. */
    private static final AtomicInteger NEXT =
            new AtomicInteger(ThreadLocalRandom.current().nextInt(LAST_CANDIDATE));

    private Ports() {}

    /** A port that is free on loopback for both TCP and UDP. */
    public static int free() throws IOException {
        for (int tries = 1; ; tries++) {
            int port = FIRST_CANDIDATE + NEXT.getAndIncrement() % (LAST_CANDIDATE - FIRST_CANDIDATE);
            InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
            try {
                requireTcp("a server", address);
                requireUdp("a server", address);
                return port;
            } catch (IOException busy) {
                if (tries == TRIES) {
                    throw busy;
                }
            }
        }
    }

    static void requireTcp(String protocol, InetSocketAddress address) throws IOException {
        try (ServerSocket socket = new ServerSocket()) {
            socket.bind(address);
        } catch (SocketException e) {
            throw unavailable(protocol, "TCP", address, e);
        }
    }

    static void requireUdp(String protocol, InetSocketAddress address) throws IOException {
        try (DatagramSocket socket = new DatagramSocket(null)) {
            socket.bind(address);
        } catch (SocketException e) {
            throw unavailable(protocol, "UDP", address, e);
        }
    }

    private static IOException unavailable(
            String protocol, String transport, InetSocketAddress address, IOException e) {
        return new IOException(
                "cannot listen for %s on %s port %s of %s: %s"
                        .formatted(protocol, transport, address.getPort(), address.getHostString(), e.getMessage()),
                e);
    }
}
