package org.mcxplane.protocols.msrp;

import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;

/** Finds the dashes that start an end-line (RFC 4975 7.1). */
final class EndLine {
    static final String DASHES = "-------";

    private static final int RUN = DASHES.length();

    private EndLine() {}

    /**
     * The first index in {@code [from, to)} where seven dashes and then the transaction ID start and fit, or -1. It
     * reads about one octet in seven.
     */
    static int find(ByteBuf octets, int from, int to, String transactionId) {
        if (to - from < RUN + transactionId.length()) {
            return -1;
        }
        // A view is checked once, where the buffer itself would check its reference count at every octet.
        ByteBuffer view = octets.nioBuffer(from, to - from);
        int stop = view.limit() - transactionId.length();
        for (int probe = nextDash(view, view.position() + RUN - 1, stop); probe < stop; ) {
            int dashes = 1;
            while (dashes < RUN && view.get(probe - dashes) == '-') {
                dashes++;
            }
            if (dashes == RUN && matches(view, probe + 1, transactionId)) {
                return from + probe - RUN + 1 - view.position();
            }
            probe = nextDash(view, probe + Math.max(1, RUN - dashes), stop);
        }
        return -1;
    }

    /** A loop of its own with a fixed step, which the compiler unrolls and frees of range checks. */
    private static int nextDash(ByteBuffer view, int from, int stop) {
        for (int probe = from; probe < stop; probe += RUN) {
            if (view.get(probe) == '-') {
                return probe;
            }
        }
        return stop;
    }

    private static boolean matches(ByteBuffer view, int at, String text) {
        for (int i = 0; i < text.length(); i++) {
            if (view.get(at + i) != text.charAt(i)) {
                return false;
            }
        }
        return true;
    }
}
