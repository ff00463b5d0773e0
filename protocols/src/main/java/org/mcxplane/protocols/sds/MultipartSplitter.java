package org.mcxplane.protocols.sds;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.regex.Pattern;
import org.mcxplane.protocols.mcdata.MalformedMessageException;
import org.mcxplane.protocols.mcdata.MediaTypes;
import org.mcxplane.protocols.text.Printable;

/**
 * Splits a multipart body (RFC 2046 5.1.1) as it streams past, holding no more than one header and one line. It refuses
 * what would show a recipient signalling that it has not seen itself.
 */
final class MultipartSplitter {
    /** Gets the parts in order. */
    interface Parts {
        /** @param offset of its content in the body */
        void start(String mediaType, boolean base64, long offset);

        void content(ByteBuf octets, int index, int length);

        void end();
    }

    private enum State {
        PREAMBLE,
        HEADERS,
        CONTENT,
        EPILOGUE
    }

    private static final Pattern COMMENT = Pattern.compile("\\([^()]*\\)");
    private static final int MAX_LINE = 4096;
    private static final int CRLF = 2;

    private final byte[] delimiter;
    private final Parts parts;
    private final StringBuilder header = new StringBuilder(0);
    private State state = State.PREAMBLE;

    /** How much of the delimiter the last octets match. They are held back, since they may not be content. */
    private int matched = CRLF;

    /** Where a body or a part starts, the delimiter needs no CRLF of its own, and none is held back. */
    private int implied = CRLF;

    private long fed;
    private boolean onDelimiterLine;
    /** A line whose end has not come. */
    private String begun = "";

    private String mediaType = "";
    private String encoding = "";

    MultipartSplitter(String contentType, Parts parts) throws MalformedMessageException {
        delimiter = ("\r\n--" + Boundary.of(contentType)).getBytes(US_ASCII);
        this.parts = parts;
    }

    void feed(ByteBuf octets) throws MalformedMessageException {
        int at = octets.readerIndex();
        int stop = octets.writerIndex();
        while (at < stop && state != State.EPILOGUE) {
            at = state == State.HEADERS ? readHeaderLine(octets, at, stop) : readContent(octets, at, stop);
        }
        fed += octets.readableBytes();
    }

    void finish() throws MalformedMessageException {
        if (state != State.EPILOGUE) {
            throw new MalformedMessageException("the multipart body does not end with its closing boundary");
        }
    }

    private int readContent(ByteBuf octets, int at, int stop) {
        if (matched == 0) {
            int carriageReturn = octets.indexOf(at, stop, (byte) '\r');
            pass(octets, at, (carriageReturn < 0 ? stop : carriageReturn) - at);
            matched = carriageReturn < 0 ? 0 : 1;
            return carriageReturn < 0 ? stop : carriageReturn + 1;
        }
        byte octet = octets.getByte(at);
        if (matched < delimiter.length && octet == delimiter[matched]) {
            matched++;
            return at + 1;
        }
        if (matched == delimiter.length && "- \t\r".indexOf(octet) >= 0) {
            if (state == State.CONTENT) {
                parts.end();
            }
            state = State.HEADERS;
            onDelimiterLine = true;
        } else {
            // A boundary holds no CR, so no delimiter can have started inside what was held back.
            pass(Unpooled.wrappedBuffer(delimiter), implied, matched - implied);
        }
        matched = 0;
        implied = 0;
        return at;
    }

    private void pass(ByteBuf octets, int index, int length) {
        if (state == State.CONTENT && length > 0) {
            parts.content(octets, index, length);
        }
    }

    private int readHeaderLine(ByteBuf octets, int at, int stop) throws MalformedMessageException {
        int lineFeed = octets.indexOf(at, stop, (byte) '\n');
        int end = lineFeed < 0 ? stop : lineFeed;
        String read = octets.toString(at, Math.min(end - at, MAX_LINE + 1), ISO_8859_1);
        String line = begun.isEmpty() ? read : begun + read;
        begun = lineFeed < 0 ? line : "";
        if (onDelimiterLine && line.startsWith("--")) {
            state = State.EPILOGUE;
        } else if (line.length() + (isFolded(line) ? header.length() : 0) > MAX_LINE) {
            throw new MalformedMessageException("a header of a MIME part is over " + MAX_LINE + " octets");
        } else if (lineFeed >= 0) {
            headerLine(line, fed + end + 1 - octets.readerIndex());
        }
        return end + 1;
    }

    private void headerLine(String text, long next) throws MalformedMessageException {
        if (onDelimiterLine) {
            if (!text.isBlank()) {
                throw new MalformedMessageException("a boundary is followed by " + Printable.quoted(text));
            }
            onDelimiterLine = false;
            mediaType = "";
            encoding = "";
        } else if (isFolded(text) && !text.isBlank()) {
            header.append(text);
        } else {
            takeHeader();
            if (text.isBlank()) {
                startPart(next);
            } else {
                header.append(text);
            }
        }
    }

    private static boolean isFolded(String text) {
        return !text.isEmpty() && (text.charAt(0) == ' ' || text.charAt(0) == '\t');
    }

    /** Of two headers with one name the first counts, as it does when a whole body is split. */
    private void takeHeader() {
        int colon = header.indexOf(":");
        String name = header.substring(0, Math.max(colon, 0)).strip();
        if (name.equalsIgnoreCase("Content-Type") && mediaType.isEmpty()) {
            mediaType = MediaTypes.of(valueFrom(colon + 1));
        } else if (name.equalsIgnoreCase("Content-Transfer-Encoding") && encoding.isEmpty()) {
            encoding = valueFrom(colon + 1);
        }
        header.setLength(0);
    }

    private String valueFrom(int start) {
        String value = header.substring(start);
        return (value.indexOf('(') < 0 ? value : COMMENT.matcher(value).replaceAll("")).strip();
    }

    private void startPart(long offset) throws MalformedMessageException {
        if (mediaType.startsWith("multipart/")) {
            throw new MalformedMessageException("a part is itself multipart: expected one level (TS 24.582 6.4.1)");
        }
        if (mediaType.equals(MediaTypes.SIGNALLING) && encoding.equalsIgnoreCase("quoted-printable")) {
            throw new MalformedMessageException("the signalling is quoted-printable: expected binary or base64");
        }
        state = State.CONTENT;
        matched = CRLF;
        implied = CRLF;
        parts.start(mediaType, encoding.equalsIgnoreCase("base64"), offset);
    }
}
