package org.mcxplane.protocols.msrp;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.RejectedExecutionException;

/**
 * Gathers the frames for one connection, from any thread, and writes all that came during one turn of its event loop
 * with one buffer and one flush.
 */
final class FrameWriter {
    /** Up to here, copying a body into the batch costs less than another entry in the gathering write. */
    private static final int MAX_COPIED_BODY = 2048;

    private final Channel channel;
    private final Runnable flush = this::flush;
    private List<OutboundFrame> queued = new ArrayList<>();

    FrameWriter(Channel channel) {
        this.channel = channel;
    }

    void write(OutboundFrame frame) {
        synchronized (this) {
            queued.add(frame);
            if (queued.size() > 1) {
                return;
            }
        }
        try {
            channel.eventLoop().execute(flush);
        } catch (RejectedExecutionException stopping) {
            take().forEach(OutboundFrame::release);
        }
    }

    private synchronized List<OutboundFrame> take() {
        List<OutboundFrame> frames = queued;
        queued = new ArrayList<>();
        return frames;
    }

    /** On the connection's event loop. */
    void flush() {
        List<OutboundFrame> frames = take();
        if (frames.isEmpty() || !channel.isActive()) {
            frames.forEach(OutboundFrame::release);
            return;
        }
        ByteBuf batch = channel.alloc().ioBuffer(batchOctets(frames));
        for (OutboundFrame frame : frames) {
            frame.writeHead(batch);
            ByteBuf body = frame.body();
            if (body != null && body.readableBytes() > MAX_COPIED_BODY) {
                send(batch.readRetainedSlice(batch.readableBytes()));
                send(body);
            } else if (body != null) {
                batch.writeBytes(body, body.readerIndex(), body.readableBytes());
                body.release();
            }
            frame.writeEndLine(batch);
        }
        send(batch);
        channel.flush();
    }

    private static int batchOctets(List<OutboundFrame> frames) {
        int octets = 0;
        for (OutboundFrame frame : frames) {
            ByteBuf body = frame.body();
            octets += frame.framingOctets();
            if (body != null && body.readableBytes() <= MAX_COPIED_BODY) {
                octets += body.readableBytes();
            }
        }
        return octets;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A void promise hands its failure to the pipeline.
    private void send(ByteBuf octets) {
        channel.write(octets, channel.voidPromise());
    }
}
