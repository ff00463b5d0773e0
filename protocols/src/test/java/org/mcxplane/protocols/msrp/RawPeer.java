package org.mcxplane.protocols.msrp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The other end of a connection, written from RFC 4975 on a plain socket. Text holds one character per octet. */
final class RawPeer implements AutoCloseable {
    static final String URI = "msrp://127.0.0.1:9/peer;tcp";

    record Frame(String id, String opening, String head, String body, char flag) {
        String header(String name) {
            Matcher line = Pattern.compile("(?m)^" + name + ": (.*)").matcher(head);
            return line.find() ? line.group(1) : null;
        }
    }

    private final Socket socket;
    private final InputStream in;
    private int transactions;

    RawPeer(Socket socket) throws IOException {
        this.socket = socket;
        socket.setSoTimeout(20_000);
        in = new BufferedInputStream(socket.getInputStream());
    }

    void write(String text) throws IOException {
        socket.getOutputStream().write(text.getBytes(ISO_8859_1));
    }

    /** A null body leaves out the Content-Type too. */
    void request(String method, Object to, String headers, String body, char flag) throws IOException {
        String id = "raw" + ++transactions;
        write("MSRP " + id + " " + method + "\r\nTo-Path: " + to + "\r\nFrom-Path: " + URI + "\r\n" + headers
                + (body == null ? "" : "Content-Type: text/plain\r\n\r\n" + body + "\r\n") + "-------" + id + flag
                + "\r\n");
    }

    void chunk(Object to, String messageId, String range, String body, char flag) throws IOException {
        request("SEND", to, "Message-ID: " + messageId + "\r\nByte-Range: " + range + "\r\n", body, flag);
    }

    void report(Object to, String messageId, String range, String status) throws IOException {
        request(
                "REPORT",
                to,
                "Message-ID: " + messageId + "\r\nByte-Range: " + range + "\r\nStatus: 000 " + status + "\r\n",
                null,
                '$');
    }

    /** An empty SEND and its answer. It also shows that nothing else was on its way before. */
    String ping(Object to) throws IOException {
        request("SEND", to, "Message-ID: ping\r\n", null, '$');
        Frame answer = read();
        assertThat(answer.id()).isEqualTo("raw" + transactions);
        return answer.opening();
    }

    void answer(Frame request, String status) throws IOException {
        write("MSRP " + request.id() + " " + status + "\r\nTo-Path: " + request.header("From-Path") + "\r\nFrom-Path: "
                + URI + "\r\n-------" + request.id() + "$\r\n");
    }

    Frame read() throws IOException {
        String[] first = readThrough(Pattern.compile("\r\n\\z")).strip().split(" ", 3);
        String rest = readThrough(Pattern.compile("\r\n-------" + Pattern.quote(first[1]) + "[$+#]\r\n\\z"));
        String content = rest.substring(0, rest.length() - first[1].length() - 12);
        String[] parts = content.split("\r\n\r\n", 2);
        return new Frame(
                first[1], first[2], parts[0], parts.length > 1 ? parts[1] : null, rest.charAt(rest.length() - 3));
    }

    private String readThrough(Pattern end) throws IOException {
        StringBuilder text = new StringBuilder();
        for (int octet = in.read(); octet >= 0; octet = in.read()) {
            text.append((char) octet);
            if (octet == '\n' && end.matcher(text).find(Math.max(0, text.length() - 80))) {
                return text.toString();
            }
        }
        throw new EOFException("closed after " + text);
    }

    boolean isClosedByPeer() throws IOException {
        return in.read() < 0;
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
