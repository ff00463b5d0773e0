package org.mcxplane.ear.peer;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.UUID;

/** What SIP and MSRP have in common on a socket. */
final class Wire {
    static final String HOST = "127.0.0.1";
    static final InetAddress LOOPBACK = new InetSocketAddress(HOST, 0).getAddress();

    interface Io<T> {
        T call() throws IOException;
    }

    interface Step {
        void run() throws IOException;
    }

    private Wire() {}

    /** Reads a line that must end in CRLF, and returns it without. */
    static String readLine(InputStream in) throws IOException {
        ByteArrayOutputStream line = new ByteArrayOutputStream();
        for (int octet = readOctet(in); octet != '\n'; octet = readOctet(in)) {
            line.write(octet);
        }
        String text = line.toString(UTF_8);
        if (!text.endsWith("\r")) {
            throw new AssertionError("a line ends in a bare LF: " + text);
        }
        return text.substring(0, text.length() - 1);
    }

    static int readOctet(InputStream in) throws IOException {
        int octet = in.read();
        if (octet < 0) {
            throw new EOFException();
        }
        return octet;
    }

    static String token() {
        return UUID.randomUUID().toString().replace("-", "").substring(0, 20);
    }

    static <T> T get(Io<T> io) {
        try {
            return io.call();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static void run(Step step) {
        get(() -> {
            step.run();
            return null;
        });
    }

    /** Repeats the step on a thread of its own until its socket ends, and then runs the last step. */
    static void repeat(String name, Step step, Runnable atEnd) {
        Thread thread = new Thread(
                () -> {
                    try {
                        while (true) {
                            step.run();
                        }
                    } catch (IOException | UncheckedIOException closed) {
                        atEnd.run();
                    }
                },
                name);
        thread.setDaemon(true);
        thread.start();
    }
}
