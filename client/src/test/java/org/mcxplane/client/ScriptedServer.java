package org.mcxplane.client;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The far end of one client's SIP connection, as plain text, for what our own server never says. */
final class ScriptedServer implements AutoCloseable {
    private static final int PATIENCE_MILLIS = 20_000;

    private final ServerSocket port = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
    private final Set<String> seen = new HashSet<>();
    private Socket socket;
    private BufferedReader in;
    private int branch;

    ScriptedServer() throws IOException {
        port.setSoTimeout(PATIENCE_MILLIS);
    }

    static String header(String message, String name) {
        Matcher header = Pattern.compile("(?mi)^" + name + ": *(.*)$").matcher(message);
        return header.find() ? header.group(1) : "";
    }

    InetSocketAddress address() {
        return (InetSocketAddress) port.getLocalSocketAddress();
    }

    /** The next message but for OPTIONS, 100 Trying, and a 200 that is repeated because our ACK was slow. */
    String read() throws IOException {
        if (socket == null) {
            socket = port.accept();
            socket.setSoTimeout(PATIENCE_MILLIS);
            in = new BufferedReader(new InputStreamReader(socket.getInputStream(), ISO_8859_1));
        }
        StringBuilder message = new StringBuilder();
        for (String line = in.readLine(); !line.isEmpty(); line = in.readLine()) {
            message.append(line).append('\n');
        }
        message.append('\n');
        for (int left = Integer.parseInt(header(message.toString(), "Content-Length")); left > 0; left--) {
            message.append((char) in.read());
        }
        String text = message.toString();
        if (text.startsWith("OPTIONS")) {
            respond(text, "200 OK", "", "");
        }
        boolean skipped = text.startsWith("OPTIONS")
                || text.startsWith("SIP/2.0 100")
                || (text.startsWith("SIP/2.0 200") && !seen.add(text));
        return skipped ? read() : text;
    }

    /** Each of the headers ends with a line feed. */
    void respond(String request, String status, String headers, String body) throws IOException {
        String copied = request.lines()
                .filter(line -> line.matches("(Via|From|To|Call-ID|CSeq):.*"))
                .map(line -> line.startsWith("To:") && !line.contains("tag=") ? line + ";tag=server" : line)
                .collect(Collectors.joining("\n"));
        write("SIP/2.0 " + status + "\n" + copied + "\n" + contact() + headers, body);
    }

    /** A request in the dialog that the client's INVITE made. */
    void request(String invite, String method, int sequence, String headers, String body) throws IOException {
        write(
                """
                %s sip:alice@127.0.0.1;transport=tcp SIP/2.0
                Via: SIP/2.0/TCP 127.0.0.1:%s;branch=z9hG4bKs%s
                Max-Forwards: 70
                From: %s;tag=server
                To: %s
                Call-ID: %s
                CSeq: %s %s
                """.formatted(
                                        method,
                                        port.getLocalPort(),
                                        ++branch,
                                        header(invite, "To"),
                                        header(invite, "From"),
                                        header(invite, "Call-ID"),
                                        sequence,
                                        method)
                        + contact()
                        + headers,
                body);
    }

    private String contact() {
        return "Contact: <sip:127.0.0.1:" + port.getLocalPort() + ";transport=tcp>\n";
    }

    private void write(String head, String sdp) throws IOException {
        String type = sdp.isEmpty() || head.contains("Content-Type:") ? "" : "Content-Type: application/sdp\n";
        String text = (head + type + "Content-Length: " + sdp.length() + "\n\n").replace("\n", "\r\n") + sdp;
        socket.getOutputStream().write(text.getBytes(ISO_8859_1));
    }

    /** As a restart does: the next read takes a new connection. */
    void dropConnection() throws IOException {
        socket.close();
        socket = null;
    }

    @Override
    public void close() throws IOException {
        port.close();
        if (socket != null) {
            socket.close();
        }
    }
}
