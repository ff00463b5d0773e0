package org.mcxplane.protocols.msrp;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.WriteBufferWaterMark;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.RejectedExecutionException;

/**
 * Gathers the frames for one connection, from any thread, and writes all that came during one turn of its event loop
 * with one buffer and one flush. When more waits than the socket takes, the sessions take turns a frame at a time, so
 * that a file does not hold up short data (RFC 4975 7.1.1).
 */
final class FrameWriter {
    /** Up to here, copying a body into the batch costs less than another entry in the gathering write. */
    private static final int MAX_COPIED_BODY = 2048;

    /** What is handed to the channel at a time, and so about what a newcomer waits for. */
    private static final int BATCH_OCTETS = 256 * 1024;

    private static final WriteBufferWaterMark WATER_MARK = new WriteBufferWaterMark(BATCH_OCTETS / 4, BATCH_OCTETS / 2);

    /** The frames that have come since the last flush, each with its lane. */
    private static final class Turn {
        /** Shared by all that have nothing to write, and never added to. */
        static final Turn NONE = new Turn();

        final List<Object> lanes = new ArrayList<>();
        final List<OutboundFrame> frames = new ArrayList<>();
        long octets;
    }

    private final Channel channel;
    private final Runnable flush = this::flush;
    private final Runnable backlogChanged;
    private final Map<Object, Deque<OutboundFrame>> lanes = new LinkedHashMap<>();
    private Turn turn = Turn.NONE;
    private long backlogOctets;
    private boolean flushing;

    FrameWriter(Channel channel, Runnable backlogChanged) {
        this.channel = channel;
        this.backlogChanged = backlogChanged;
        channel.config().setWriteBufferWaterMark(WATER_MARK);
    }

    /** From any thread. Frames of one lane keep their order. */
    void write(Object lane, OutboundFrame frame) {
        synchronized (this) {
            turn = turn == Turn.NONE ? new Turn() : turn;
            turn.lanes.add(lane);
            turn.frames.add(frame);
            turn.octets += frame.octets();
            if (turn.frames.size() > 1) {
                return;
            }
        }
        try {
            channel.eventLoop().execute(flush);
        } catch (RejectedExecutionException stopping) {
            take().frames.forEach(OutboundFrame::release);
        }
    }

    private synchronized Turn take() {
        Turn taken = turn;
        turn = Turn.NONE;
        return taken;
    }

    /** What waits for the channel to take it. */
    long backlogOctets() {
        return backlogOctets;
    }

    /** Writes what the channel takes. On the connection's event loop, and again whenever the channel turns writable. */
    void flush() {
        if (flushing) {
            return;
        }
        flushing = true;
        try {
            Turn fresh = take();
            if (lanes.isEmpty() && channel.isWritable() && fresh.octets <= BATCH_OCTETS) {
                send(fresh.frames);
                return;
            }
            hold(fresh);
            while (!lanes.isEmpty() && (channel.isWritable() || !channel.isActive())) {
                send(nextBatch());
            }
            backlogChanged.run();
        } finally {
            flushing = false;
        }
    }

    /** Hands everything to the channel, before it closes. */
    void flushAll() {
        hold(take());
        while (!lanes.isEmpty()) {
            send(nextBatch());
        }
    }

    private void hold(Turn fresh) {
        for (int i = 0; i < fresh.frames.size(); i++) {
            lanes.computeIfAbsent(fresh.lanes.get(i), lane -> new ArrayDeque<>())
                    .add(fresh.frames.get(i));
        }
        backlogOctets += fresh.octets;
    }

    private List<OutboundFrame> nextBatch() {
        List<OutboundFrame> frames = new ArrayList<>();
        for (long until = backlogOctets - BATCH_OCTETS; !lanes.isEmpty() && backlogOctets > until; ) {
            Object lane = lanes.keySet().iterator().next();
            Deque<OutboundFrame> waiting = requireNonNull(lanes.remove(lane));
            OutboundFrame frame = waiting.remove();
            frames.add(frame);
            backlogOctets -= frame.octets();
            if (!waiting.isEmpty()) {
                lanes.put(lane, waiting);
            }
        }
        return frames;
    }

    private void send(List<OutboundFrame> frames) {
        if (frames.isEmpty() || !channel.isActive()) {
            frames.forEach(OutboundFrame::release);
            return;
        }
        ByteBuf batch = channel.alloc().ioBuffer(copiedOctets(frames));
        for (OutboundFrame frame : frames) {
            frame.writeHead(batch);
            ByteBuf body = frame.body();
            if (body != null && body.readableBytes() > MAX_COPIED_BODY) {
                send(batch.readRetainedSlice(batch.readableBytes()));
                send(body.slice());
            } else if (body != null) {
                batch.writeBytes(body, body.readerIndex(), body.readableBytes());
                body.release();
            }
            frame.writeEndLine(batch);
        }
        send(batch);
        channel.flush();
    }

    private static int copiedOctets(List<OutboundFrame> frames) {
        int octets = 0;
        for (OutboundFrame frame : frames) {
            ByteBuf body = frame.body();
            octets += body != null && body.readableBytes() > MAX_COPIED_BODY ? frame.framingOctets() : frame.octets();
        }
        return octets;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A void promise hands its failure to the pipeline.
    private void send(ByteBuf octets) {
        channel.write(octets, channel.voidPromise());
    }
}
