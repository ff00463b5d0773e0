package org.mcxplane.bench.load;

import java.nio.ByteBuffer;

/** Writes a session's chunks from prebuilt parts. Only the numbers in them are made anew. */
final class Sender {
    /** From here on, a call of its own costs less than copying the body. */
    private static final int LARGE = 32 * 1024;
    /** The fixed words of a frame, and six numbers. */
    private static final int FRAMING = 256;
    /** Gives every ID the same length. */
    private static final long FIRST_ID = 1_000_000_000L;

    private static final byte[] START = Ascii.octets("MSRP ");
    private static final byte[] RANGE = Ascii.octets("\r\nByte-Range: ");
    private static final byte[] END_LINE = Ascii.octets("\r\n-------");

    private final Link link;
    private final Content content;
    private final int chunk;
    private final byte[] beforeMessageId;
    private final byte[] afterRangeStart;
    private long chunks;

    Sender(MsrpEnd end, Shape shape, Content content) {
        this.content = content;
        link = end.link();
        chunk = shape.isFile() ? shape.fileChunk() : (int) content.size();
        beforeMessageId = Ascii.octets(" SEND\r\n" + end.paths() + "Message-ID: ");
        String extent = shape.isFile() ? "-*/*" : "-" + chunk + '/' + chunk;
        afterRangeStart = Ascii.octets(extent + "\r\nContent-Type: " + content.type() + "\r\n\r\n");
    }

    int chunkOctets() {
        return chunk;
    }

    /** Whether the socket has left a large chunk's worth, behind which another would only be copied. */
    boolean isBackedUp() {
        return chunk >= LARGE && link.out(0).position() >= LARGE;
    }

    long chunks() {
        return chunks;
    }

    /** @param last ends a file */
    void send(boolean last) {
        boolean whole = chunk == content.size();
        long message = whole ? chunks : 0;
        long offset = whole ? 0 : chunks * chunk;
        ByteBuffer out = link.out(FRAMING + beforeMessageId.length + afterRangeStart.length);
        Ascii.putNumber(out.put(START), FIRST_ID + chunks);
        Ascii.putNumber(out.put(beforeMessageId), FIRST_ID + message);
        Ascii.putNumber(out.put(RANGE), offset + 1);
        out.put(afterRangeStart);
        ByteBuffer body = content.at(message, offset);
        body.limit(body.position() + chunk);
        if (chunk >= LARGE) {
            link.writeThrough(body);
        } else {
            link.out(chunk).put(body);
        }
        out = link.out(FRAMING);
        Ascii.putNumber(out.put(END_LINE), FIRST_ID + chunks);
        out.put((byte) (whole || last ? '$' : '+')).put((byte) '\r').put((byte) '\n');
        chunks++;
    }
}
