package org.mcxplane.protocols.mcdata;

import java.util.Arrays;
import java.util.HexFormat;

/** An immutable string of octets, compared by content. It prints as hex. */
public final class Octets {
    private final byte[] value;

    private Octets(byte[] value) {
        this.value = value;
    }

    public static Octets of(byte[] value) {
        return new Octets(value.clone());
    }

    /** The octets from {@code from} up to, but without, {@code to}. */
    static Octets of(byte[] value, int from, int to) {
        return new Octets(Arrays.copyOfRange(value, from, to));
    }

    public int length() {
        return value.length;
    }

    /** A copy. */
    public byte[] toByteArray() {
        return value.clone();
    }

    int unsignedAt(int index) {
        return Byte.toUnsignedInt(value[index]);
    }

    Octets from(int index) {
        return of(value, index, value.length);
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof Octets that && Arrays.equals(value, that.value);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(value);
    }

    @Override
    public String toString() {
        return HexFormat.of().formatHex(value);
    }
}
