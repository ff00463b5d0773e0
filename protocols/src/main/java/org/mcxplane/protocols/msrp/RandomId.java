package org.mcxplane.protocols.msrp;

import java.security.SecureRandom;

/** Unguessable identifiers of letters and digits, almost six random bits a character. */
final class RandomId {
    private static final String ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";
    private static final SecureRandom RANDOM = new SecureRandom();

    private RandomId() {}

    static String of(int length) {
        byte[] random = new byte[length];
        RANDOM.nextBytes(random);
        StringBuilder id = new StringBuilder(length);
        for (byte octet : random) {
            id.append(ALPHABET.charAt(Byte.toUnsignedInt(octet) % ALPHABET.length()));
        }
        return id.toString();
    }
}
