package org.mcxplane.protocols.msrp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;

/**
 * A whole frame on its way to a connection. Frames are never written in parts, so sessions interleave between them.
 *
 * @param opening the first line after the transaction ID: a method or a status
 * @param paths the first header lines, encoded. Like the others they are shared, and never changed
 * @param body retained for the frame, or null for a frame without a body. Nobody moves its indexes
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record OutboundFrame(
        String transactionId,
        String opening,
        byte[] paths,
        byte[] headers,
        @Nullable ByteBuf body,
        Continuation end) {
    private static final int FIXED_OCTETS = "MSRP  \r\n".length() + EndLine.DASHES.length() + "$\r\n".length();
    private static final byte[] START = "MSRP ".getBytes(ISO_8859_1);
    private static final byte[] DASHES = EndLine.DASHES.getBytes(ISO_8859_1);
    private static final byte[] NO_HEADERS = {};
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
        return new OutboundFrame(request.transactionId, status.wire(), paths, NO_HEADERS, null, Continuation.COMPLETE);
    }

    /** A request without a body. */
    static OutboundFrame request(String transactionId, String method, byte[] paths, String headerLines) {
        return new OutboundFrame(
                transactionId, method, paths, headerLines.getBytes(ISO_8859_1), null, Continuation.COMPLETE);
    }

    static OutboundFrame chunk(
            String transactionId, byte[] paths, MessageHead head, ByteRange range, ByteBuf body, Continuation end) {
        return new OutboundFrame(transactionId, FrameHead.SEND, paths, head.linesWith(range), body, end);
    }

    int octets() {
        return framingOctets() + (body == null ? 0 : body.readableBytes());
    }

    /** The size without the body. */
    int framingOctets() {
        return FIXED_OCTETS
                + 2 * transactionId.length()
                + opening.length()
                + paths.length
                + headers.length
                + (body == null ? 0 : 2);
    }

    void writeHead(ByteBuf out) {
        out.writeBytes(START);
        out.writeCharSequence(transactionId, ISO_8859_1);
        out.writeByte(' ').writeCharSequence(opening, ISO_8859_1);
        out.writeShort(CRLF).writeBytes(paths).writeBytes(headers);
    }

    void writeEndLine(ByteBuf out) {
        if (body != null) {
            out.writeShort(CRLF);
        }
        out.writeBytes(DASHES);
        out.writeCharSequence(transactionId, ISO_8859_1);
        out.writeByte(end.flag).writeShort(CRLF);
    }

    void release() {
        if (body != null) {
            body.release();
        }
    }
}
