package org.mcxplane.ear.peer;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.Random;

/** Test data. */
public final class Octets {
    private Octets() {}

    /** Each of the 256 values once, then seeded noise: a part that is lost, repeated or moved always shows. */
    public static byte[] sample(int length) {
        byte[] octets = new byte[length];
        new Random(length).nextBytes(octets);
        for (int i = 0; i < Math.min(length, 256); i++) {
            octets[i] = (byte) i;
        }
        return octets;
    }

    /** Joins byte arrays, strings (as UTF-8) and integers (one octet each). */
    public static byte[] of(Object... pieces) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        for (Object piece : pieces) {
            if (piece instanceof Integer octet) {
                out.write(octet);
            } else {
                out.writeBytes(piece instanceof String text ? text.getBytes(UTF_8) : (byte[]) piece);
            }
        }
        return out.toByteArray();
    }
}
