package org.mcxplane.protocols.text;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

/** Reads a small text file whichever editor saved it. */
public final class MarkedText {
    private MarkedText() {}

    /** As UTF-16 after that byte order mark, else as UTF-8; without the mark, and without white space around it. */
    public static String decode(byte[] octets) {
        boolean wide = octets.length > 1 && (octets[0] & 0xFE) == 0xFE && (octets[0] ^ octets[1]) == 1;
        return new String(octets, wide ? UTF_16 : UTF_8)
                .replaceFirst("^\ufeff", "")
                .strip();
    }
}
