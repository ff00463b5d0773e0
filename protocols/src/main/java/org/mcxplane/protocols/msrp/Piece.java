package org.mcxplane.protocols.msrp;

import io.netty.buffer.ByteBuf;

/**
 * A run of a message's octets that any number of sessions may send without copying it. It does not own the buffer:
 * whoever made the piece releases that, and nobody moves its indexes.
 */
public final class Piece {
    private final ByteBuf octets;
    private final boolean hasDashes;

    public Piece(ByteBuf octets) {
        this.octets = octets;
        hasDashes = EndLine.find(octets, octets.readerIndex(), octets.writerIndex(), "") >= 0;
    }

    public ByteBuf octets() {
        return octets;
    }

    public int length() {
        return octets.readableBytes();
    }

    /** A part of it for one frame to release. */
    ByteBuf retain(int from, int length) {
        return length == length() ? octets.retain() : octets.retainedSlice(octets.readerIndex() + from, length);
    }

    /** Whether the end-line of this transaction occurs in it. Without seven dashes, none can: one scan serves all. */
    boolean holdsEndLine(String transactionId) {
        return hasDashes && EndLine.find(octets, octets.readerIndex(), octets.writerIndex(), transactionId) >= 0;
    }
}
