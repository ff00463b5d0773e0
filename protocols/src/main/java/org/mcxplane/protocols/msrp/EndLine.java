package org.mcxplane.protocols.msrp;

import io.netty.buffer.ByteBuf;

/** Finds the dashes that start an end-line (RFC 4975 7.1). */
final class EndLine {
    static final String DASHES = "-------";

    private static final int RUN = DASHES.length();

    private EndLine() {}

    /** The first index in {@code [from, to)} where seven dashes start and fit, or -1. Reads about one octet in seven. */
    static int findDashes(ByteBuf octets, int from, int to) {
        int probe = from + RUN - 1;
        while (probe < to) {
            int dashes = 0;
            while (dashes < RUN && octets.getByte(probe - dashes) == '-') {
                dashes++;
            }
            if (dashes == RUN) {
                return probe - RUN + 1;
            }
            probe += RUN - dashes;
        }
        return -1;
    }

    /** The first index in {@code [from, to)} where the dashes and the transaction ID start and fit, or -1. */
    static int find(ByteBuf octets, int from, int to, String transactionId) {
        int last = to - transactionId.length();
        for (int at = findDashes(octets, from, last); at >= 0; at = findDashes(octets, at + 1, last)) {
            if (matches(octets, at + RUN, transactionId)) {
                return at;
            }
        }
        return -1;
    }

    private static boolean matches(ByteBuf octets, int at, String text) {
        for (int i = 0; i < text.length(); i++) {
            if (octets.getByte(at + i) != text.charAt(i)) {
                return false;
            }
        }
        return true;
    }
}
