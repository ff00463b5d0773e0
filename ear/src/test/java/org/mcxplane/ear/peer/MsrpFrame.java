package org.mcxplane.ear.peer;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.List;

/** An MSRP request or response (RFC 4975 7, 9). The setters change it and return it. */
public final class MsrpFrame {
    private static final String DASHES = "-------";

    private final String methodOrStatus;
    private final Headers headers = new Headers();
    private String transaction = Wire.token();
    private String contentType;
    private byte[] content;
    private char flag = '$';

    MsrpFrame(String methodOrStatus) {
        this.methodOrStatus = methodOrStatus;
    }

    /** Reads strictly: a frame that breaks the grammar fails the test. */
    static MsrpFrame read(InputStream in) throws IOException {
        String first = Wire.readLine(in);
        if (!first.matches("MSRP \\p{Alnum}[\\p{Alnum}.+%=-]{3,31} ([A-Z]+|\\d{3}( .*)?)")) {
            throw new AssertionError("not the first line of an MSRP frame: " + first);
        }
        String[] words = first.split(" ", 3);
        MsrpFrame frame = new MsrpFrame(words[2]).transaction(words[1]);
        String line = Wire.readLine(in);
        for (; !line.isEmpty() && !line.startsWith(DASHES + words[1]); line = Wire.readLine(in)) {
            frame.headers.addLine(line);
        }
        List<String> names = frame.headers.names();
        if (names.indexOf("To-Path") != 0 || names.indexOf("From-Path") != 1) {
            throw new AssertionError("To-Path and From-Path must come first: " + frame);
        }
        if (!line.isEmpty()) {
            return frame.flag(line.charAt(line.length() - 1));
        }
        if (names.indexOf("Content-Type") != names.size() - 1) {
            throw new AssertionError("Content-Type must be the last header before a body: " + frame);
        }
        new BodyReader().read(in, frame);
        return frame;
    }

    private static final class BodyReader extends ByteArrayOutputStream {
        void read(InputStream in, MsrpFrame frame) throws IOException {
            byte[] endLine = Octets.of("\r\n" + DASHES + frame.transaction);
            int start;
            do {
                write(Wire.readOctet(in));
                start = count - endLine.length - 3;
            } while (start < 0
                    || buf[count - 1] != '\n'
                    || buf[count - 2] != '\r'
                    || "$+#".indexOf(buf[count - 3]) < 0
                    || !Arrays.equals(buf, start, count - 3, endLine, 0, endLine.length));
            frame.content = Arrays.copyOf(buf, start);
            frame.flag = (char) buf[count - 3];
        }
    }

    public boolean is(String method) {
        return methodOrStatus.equals(method);
    }

    public boolean isResponse() {
        return Character.isDigit(methodOrStatus.charAt(0));
    }

    /** The code of a response, or that in the Status header of a REPORT. */
    public int status() {
        return Integer.parseInt(
                isResponse() ? methodOrStatus.substring(0, 3) : header("Status").split(" ")[1]);
    }

    public String transaction() {
        return transaction;
    }

    /** The value, or null. */
    public String header(String name) {
        return headers.first(name);
    }

    public byte[] content() {
        return content == null ? new byte[0] : content;
    }

    public char flag() {
        return flag;
    }

    public MsrpFrame transaction(String id) {
        transaction = id;
        return this;
    }

    public MsrpFrame set(String name, String value) {
        headers.set(name, value);
        return this;
    }

    public MsrpFrame without(String name) {
        headers.remove(name);
        return this;
    }

    /** A null type leaves Content-Type out. */
    public MsrpFrame content(String type, byte[] octets) {
        contentType = type;
        content = octets;
        return this;
    }

    public MsrpFrame flag(char continuation) {
        flag = continuation;
        return this;
    }

    public byte[] octets() {
        String head = "MSRP " + transaction + " " + methodOrStatus + "\r\n" + headers
                + (contentType == null ? "" : "Content-Type: " + contentType + "\r\n");
        String endLine = DASHES + transaction + flag + "\r\n";
        return content == null ? Octets.of(head, endLine) : Octets.of(head, "\r\n", content, "\r\n", endLine);
    }

    @Override
    public String toString() {
        return "\nMSRP " + transaction + " " + methodOrStatus + "\n" + headers + content().length + " octets " + flag;
    }
}
