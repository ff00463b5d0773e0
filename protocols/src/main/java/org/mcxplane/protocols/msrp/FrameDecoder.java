package org.mcxplane.protocols.msrp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.codec.CorruptedFrameException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mcxplane.protocols.text.Printable;

/**
 * Turns a stream into a {@link FrameHead} and one or more {@link FrameContent} per frame, the same for every split of
 * the stream. It holds at most one piece of a body, and passes bodies on as slices of what was read.
 */
final class FrameDecoder extends ByteToMessageDecoder {
    private static final int CRLF = 2;

    /** Dashes, flag and CRLF: an end-line without its transaction ID. */
    private static final int END_LINE = EndLine.DASHES.length() + 1 + CRLF;

    private enum State {
        FIRST_LINE,
        HEADERS,
        BODY,
        BROKEN
    }

    private final MsrpLimits limits;
    private final RepeatedPaths paths = new RepeatedPaths();
    private State state = State.FIRST_LINE;
    private @Nullable FrameHead head;
    private int headOctets;
    private int headerCount;

    /** How far past the reader index no line end, or in a body no end-line, can start. */
    private int scanned;

    /** Whether the reader index is at the start of the body, where an end-line needs no CRLF of its own. */
    private boolean atBodyStart;

    FrameDecoder(MsrpLimits limits) {
        this.limits = limits;
        setCumulator(FrameDecoder::join);
    }

    /**
     * Joins the start of a frame to what follows. Netty's own way keeps all that has been decoded, and a file then grows
     * the buffer past the sizes that are pooled.
     */
    private static ByteBuf join(ByteBufAllocator allocator, ByteBuf rest, ByteBuf fresh) {
        if (!rest.isReadable()) {
            rest.release();
            return fresh;
        }
        try {
            if (fresh.readableBytes() <= rest.maxFastWritableBytes()) {
                return rest.writeBytes(fresh);
            }
            // With room to spare, so that a frame that drips in is not copied for each read.
            int size = rest.readableBytes() + Math.max(rest.readableBytes(), fresh.readableBytes());
            ByteBuf joined = allocator.ioBuffer(size).writeBytes(rest).writeBytes(fresh);
            rest.release();
            return joined;
        } finally {
            fresh.release();
        }
    }

    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
        switch (state) {
            case FIRST_LINE -> readFirstLine(in);
            case HEADERS -> readHeaders(context, in, requireNonNull(head), out);
            case BODY -> readBody(in, requireNonNull(head).transactionId, out);
            case BROKEN -> in.skipBytes(in.readableBytes());
        }
    }

    private void readFirstLine(ByteBuf in) {
        headOctets = 0;
        headerCount = 0;
        String line = readLine(in);
        if (line == null) {
            if (isOverLimit(in) || !couldStartFrame(in)) {
                throw broken(in, in.toString(in.readerIndex(), Math.min(in.readableBytes(), 200), ISO_8859_1));
            }
        } else if (!line.isEmpty()) {
            head = FrameHead.start(line);
            if (head == null) {
                throw broken(in, line);
            }
            state = State.HEADERS;
            int repeated = paths.skip(in, limits.maxHeaderOctets() - headOctets, head);
            headOctets += repeated;
            headerCount = repeated > 0 ? RepeatedPaths.LINES : 0;
        }
    }

    private static boolean couldStartFrame(ByteBuf in) {
        byte first = in.getByte(in.readerIndex());
        return first == 'M' || first == '\r';
    }

    /** Without a transaction ID there is no end-line to look for, so nothing that follows can be trusted. */
    private CorruptedFrameException broken(ByteBuf in, String line) {
        state = State.BROKEN;
        in.skipBytes(in.readableBytes());
        return new CorruptedFrameException(
                "a frame starts with " + Printable.quoted(line) + ", expected 'MSRP <transaction> <method or status>'");
    }

    private void readHeaders(ChannelHandlerContext context, ByteBuf in, FrameHead frame, List<Object> out) {
        for (String line = readLine(in); line != null; line = readLine(in)) {
            Continuation end = endLineFlag(line, frame.transactionId);
            if (end != null) {
                out.add(endHeaders(frame));
                emitLast(Unpooled.EMPTY_BUFFER, end, out);
                return;
            }
            if (line.isEmpty() || ++headerCount > limits.maxHeaders()) {
                if (!line.isEmpty()) {
                    frame.fail("the frame has over " + limits.maxHeaders() + " headers");
                }
                out.add(endHeaders(frame));
                return;
            }
            frame.addHeader(line);
        }
        if (isOverLimit(in)) {
            // The rest passes as a body, which nobody reads, so that the frames after it are unharmed.
            frame.fail("the headers are over " + limits.maxHeaderOctets() + " octets");
            // Fired directly: the base class forbids output from a call that has consumed nothing.
            context.fireChannelRead(endHeaders(frame));
            readBody(in, frame.transactionId, out);
        }
    }

    private static @Nullable Continuation endLineFlag(String line, String transactionId) {
        boolean matches = line.length() == END_LINE - CRLF + transactionId.length()
                && line.startsWith(EndLine.DASHES)
                && line.startsWith(transactionId, EndLine.DASHES.length());
        return matches ? Continuation.of(line.charAt(line.length() - 1)) : null;
    }

    /** The next line without its CRLF, or null if it has not come or would pass the limit. */
    private @Nullable String readLine(ByteBuf in) {
        int start = in.readerIndex();
        int stop = start + Math.min(in.readableBytes(), limits.maxHeaderOctets() - headOctets);
        for (int from = start + scanned; from < stop; ) {
            int lineFeed = in.indexOf(from, stop, (byte) '\n');
            if (lineFeed < 0) {
                break;
            }
            if (lineFeed > start && in.getByte(lineFeed - 1) == '\r') {
                String line = in.toString(start, lineFeed - 1 - start, ISO_8859_1);
                in.readerIndex(lineFeed + 1);
                headOctets += lineFeed + 1 - start;
                scanned = 0;
                return line;
            }
            from = lineFeed + 1;
        }
        scanned = stop - start;
        return null;
    }

    private boolean isOverLimit(ByteBuf in) {
        return headOctets + in.readableBytes() > limits.maxHeaderOctets();
    }

    private FrameHead endHeaders(FrameHead frame) {
        frame.finish();
        paths.remember(frame);
        state = State.BODY;
        scanned = 0;
        atBodyStart = true;
        return frame;
    }

    private void readBody(ByteBuf in, String transactionId, List<Object> out) {
        int start = in.readerIndex();
        int endLine = END_LINE + transactionId.length();
        int window = limits.chunkOctets() + CRLF + endLine;
        int stop = start + Math.min(in.readableBytes(), window);
        int lastId = stop - 1 - CRLF;
        for (int at = EndLine.find(in, start + scanned, lastId, transactionId);
                at >= 0;
                at = EndLine.find(in, at + 1, lastId, transactionId)) {
            Continuation end = Continuation.of(in.getByte(at + endLine - 1 - CRLF));
            if (end != null && isCrlf(in, at + endLine - CRLF) && startsLine(in, at)) {
                ByteBuf body = in.retainedSlice(start, Math.max(0, at - CRLF - start));
                in.readerIndex(at + endLine);
                emitLast(body, end, out);
                return;
            }
        }
        if (stop - start == window) {
            out.add(new FrameContent(in.readRetainedSlice(limits.chunkOctets()), null));
            scanned = 0;
            atBodyStart = false;
        } else {
            scanned = Math.max(0, stop - start - endLine + 1);
        }
    }

    private boolean startsLine(ByteBuf in, int at) {
        return at == in.readerIndex() ? atBodyStart : at - CRLF >= in.readerIndex() && isCrlf(in, at - CRLF);
    }

    private static boolean isCrlf(ByteBuf in, int at) {
        return in.getByte(at) == '\r' && in.getByte(at + 1) == '\n';
    }

    private void emitLast(ByteBuf body, Continuation end, List<Object> out) {
        out.add(new FrameContent(body, end));
        state = State.FIRST_LINE;
        head = null;
        scanned = 0;
    }
}
