package org.mcxplane.protocols.msrp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;

/**
 * A whole frame on its way to a connection. Frames are never written in parts, so sessions interleave between them.
 *
 * @param opening the first line after the transaction ID: a method or a status
 * @param headers encoded lines, in order; the arrays are shared and never changed
 * @param body a retained slice that the frame owns, or null for a frame without a body
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record OutboundFrame(
        String transactionId,
        String opening,
        byte[][] headers,
        @Nullable ByteBuf body,
        Continuation end) {
    private static final int FIXED_OCTETS = "MSRP  \r\n".length() + EndLine.DASHES.length() + "$\r\n".length();
    private static final int CRLF = '\r' << 8 | '\n';

    /** The To-Path and From-Path lines. */
    static byte[] paths(String to, String from) {
        return ("To-Path: " + to + "\r\nFrom-Path: " + from + "\r\n").getBytes(ISO_8859_1);
    }

    /** The paths of a response to a SEND, which goes only to the previous hop (RFC 4975 7.2). */
    static byte[] responsePaths(String requestFromPath, String own) {
        return paths(FrameHead.firstUri(requestFromPath), own);
    }

    static OutboundFrame response(FrameHead request, Status status, byte[] paths) {
        return new OutboundFrame(
                request.transactionId, status.wire(), new byte[][] {paths}, null, Continuation.COMPLETE);
    }

    /** A request without a body. */
    static OutboundFrame request(String transactionId, String method, byte[] paths, String headerLines) {
        byte[][] headers = {paths, headerLines.getBytes(ISO_8859_1)};
        return new OutboundFrame(transactionId, method, headers, null, Continuation.COMPLETE);
    }

    static OutboundFrame chunk(
            String transactionId, byte[] paths, MessageHead head, ByteRange range, ByteBuf body, Continuation end) {
        byte[] rangeLine = ("Byte-Range: " + range + "\r\n").getBytes(ISO_8859_1);
        byte[][] headers = {paths, head.beforeRange(), rangeLine, head.afterRange()};
        return new OutboundFrame(transactionId, FrameHead.SEND, headers, body, end);
    }

    int octets() {
        return framingOctets() + (body == null ? 0 : body.readableBytes());
    }

    /** The size without the body. */
    int framingOctets() {
        int octets = FIXED_OCTETS + 2 * transactionId.length() + opening.length() + (body == null ? 0 : 2);
        for (byte[] lines : headers) {
            octets += lines.length;
        }
        return octets;
    }

    void writeHead(ByteBuf out) {
        out.writeCharSequence("MSRP ", ISO_8859_1);
        out.writeCharSequence(transactionId, ISO_8859_1);
        out.writeByte(' ').writeCharSequence(opening, ISO_8859_1);
        out.writeShort(CRLF);
        for (byte[] lines : headers) {
            out.writeBytes(lines);
        }
    }

    void writeEndLine(ByteBuf out) {
        if (body != null) {
            out.writeShort(CRLF);
        }
        out.writeCharSequence(EndLine.DASHES, ISO_8859_1);
        out.writeCharSequence(transactionId, ISO_8859_1);
        out.writeByte(end.flag).writeShort(CRLF);
    }

    void release() {
        if (body != null) {
            body.release();
        }
    }
}
