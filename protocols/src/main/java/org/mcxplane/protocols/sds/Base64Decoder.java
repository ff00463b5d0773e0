package org.mcxplane.protocols.sds;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;

/** Undoes base64 (RFC 2045 6.8) on octets that are pushed in any split; the JDK's decoder can only pull. */
final class Base64Decoder {
    private static final String ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

    private int bits;
    private int bitCount;

    /** The octets that are whole so far, on the heap. */
    ByteBuf decode(ByteBuf text, int index, int length) {
        byte[] decoded = new byte[length];
        int count = 0;
        for (byte character : ByteBufUtil.getBytes(text, index, length)) {
            int value = ALPHABET.indexOf(character);
            if (value >= 0) {
                bits = bits << 6 | value;
                bitCount += 6;
            }
            if (bitCount >= Byte.SIZE) {
                bitCount -= Byte.SIZE;
                decoded[count++] = (byte) (bits >> bitCount);
            }
        }
        return Unpooled.wrappedBuffer(decoded, 0, count);
    }
}
