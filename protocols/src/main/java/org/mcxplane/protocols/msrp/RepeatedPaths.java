package org.mcxplane.protocols.msrp;

import io.netty.buffer.ByteBuf;
import java.util.Arrays;

/**
 * The To-Path and From-Path of a connection's last frame. The next one usually starts with the same two lines, which
 * then need no parsing, and give the router a text whose hash is known.
 */
final class RepeatedPaths {
    static final int LINES = 2;

    private static final byte[] NONE = {};

    private String to = "";
    private String from = "";
    private byte[] lines = NONE;

    void remember(FrameHead head) {
        boolean both = !head.toPath.isEmpty() && !head.fromPath.isEmpty();
        if (both && head.hasMoreLikeIt() && !(head.toPath.equals(to) && head.fromPath.equals(from))) {
            to = head.toPath;
            from = head.fromPath;
            lines = OutboundFrame.paths(to, from);
        }
    }

    /** If those lines come next and fit the room, reads them into the head. Gives their length, or else 0. */
    int skip(ByteBuf in, int room, FrameHead head) {
        if (lines.length > Math.min(room, in.readableBytes())) {
            return 0;
        }
        byte[] next = new byte[lines.length];
        in.getBytes(in.readerIndex(), next);
        if (!Arrays.equals(next, lines)) {
            return 0;
        }
        in.skipBytes(lines.length);
        head.toPath = to;
        head.fromPath = from;
        return lines.length;
    }
}
