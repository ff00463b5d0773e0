package org.mcxplane.protocols.msrp;

import org.mcxplane.protocols.text.Printable;

/** The Byte-Range header (RFC 4975 7.1.1). Positions count from 1; the end and the total may be unknown. */
record ByteRange(long start, long end, long total) {
    static final long UNKNOWN = MessageHead.UNKNOWN_SIZE;

    /** A longer chunk must be interruptible, which an open range end declares (RFC 4975 7.1.1). */
    private static final int MAX_FIXED_CHUNK = 2048;

    /** Keeps sums of positions far from overflow. */
    private static final int MAX_DIGITS = 18;

    /** Of a chunk that we send, from an offset counted from 0. */
    static ByteRange ofChunk(long offset, int length, Continuation flag, long statedSize) {
        long end = offset + length;
        // A stated size that the data has reached is withheld: a receiver might take the message for whole.
        long total = flag == Continuation.COMPLETE ? end : statedSize > end ? statedSize : UNKNOWN;
        boolean openEnded = length > MAX_FIXED_CHUNK || flag == Continuation.ABORTED;
        return new ByteRange(offset + 1, openEnded ? UNKNOWN : end, total);
    }

    static ByteRange parse(String text) {
        int dash = text.indexOf('-');
        int slash = text.indexOf('/', dash + 1);
        if (dash < 0 || slash < 0) {
            throw malformed(text);
        }
        long start = number(text, 0, dash);
        long end = number(text, dash + 1, slash);
        long total = number(text, slash + 1, text.length());
        if (start < 1 || (end != UNKNOWN && end < start - 1)) {
            throw malformed(text);
        }
        return new ByteRange(start, end, total);
    }

    private static long number(String text, int from, int to) {
        if (to - from == 1 && text.charAt(from) == '*') {
            return UNKNOWN;
        }
        if (to == from || to - from > MAX_DIGITS) {
            throw malformed(text);
        }
        long value = 0;
        for (int i = from; i < to; i++) {
            int digit = text.charAt(i) - '0';
            if (digit < 0 || digit > 9) {
                throw malformed(text);
            }
            value = value * 10 + digit;
        }
        return value;
    }

    private static IllegalArgumentException malformed(String text) {
        return new IllegalArgumentException(
                "Byte-Range is " + Printable.quoted(text) + ", expected start-end/total with a start of 1 or more");
    }

    @Override
    public String toString() {
        return start + "-" + text(end) + "/" + text(total);
    }

    private static String text(long position) {
        return position == UNKNOWN ? "*" : Long.toString(position);
    }
}
