package org.mcxplane.protocols.msrp;

import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.EventLoop;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.socket.SocketChannel;
import io.netty.handler.codec.CorruptedFrameException;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.mcxplane.protocols.text.Printable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One TCP connection: binds sessions to it, hands each frame to its session, and decides when to read and to close. */
@SuppressWarnings("FutureReturnValueIgnored") // Nothing can be done about a close that fails.
final class Connection extends ChannelInboundHandlerAdapter {
    static final Status NO_SESSION = new Status(Status.NO_SUCH_SESSION, "no such session");

    private static final Logger LOG = LoggerFactory.getLogger(Connection.class);

    /** How much may wait for sessions on other loops, or in answers that the peer does not read, before reading stops. */
    private static final int MAX_BACKLOG = 1024 * 1024;

    /** A response needs both paths even when the request had neither. */
    private static final String UNKNOWN_URI = "msrp://unknown.invalid/unknown;tcp";

    private final MsrpEndpoint endpoint;
    private final SocketChannel channel;
    private final FrameWriter writer;
    private final Alarm idle;

    /** By the text of their URIs, which is what a To-Path holds unless something rewrote it. */
    private final Map<String, MsrpSession> sessions = new HashMap<>();

    private final Set<MsrpSession> pausedBy = new HashSet<>();
    private final AtomicInteger handedOver = new AtomicInteger();
    private @Nullable MsrpSession contentFor;
    private boolean unbound;
    private boolean released;
    private String closeCause = "the peer closed the MSRP connection";

    /** An accepted connection holds one of the endpoint's places for unbound ones. */
    Connection(MsrpEndpoint endpoint, SocketChannel channel, boolean accepted) {
        this.endpoint = endpoint;
        this.channel = channel;
        unbound = accepted;
        writer = new FrameWriter(channel);
        idle = new Alarm(channel.eventLoop(), endpoint.limits().unboundTimeout(), this::closeIdle);
        idle.start();
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        if (message instanceof FrameHead head) {
            MsrpSession session = released ? null : route(head);
            contentFor = head.method.equals(FrameHead.SEND) ? session : null;
            if (session != null) {
                handOver(session, MsrpLimits.FRAME_COST + head.otherHeaders.length(), () -> session.head(head));
            }
        } else {
            FrameContent content = (FrameContent) message;
            MsrpSession session = contentFor;
            if (session == null
                    || !handOver(session, content.octets().readableBytes(), () -> session.content(content))) {
                content.octets().release();
            }
        }
    }

    /** The session that a frame is for, or null once the frame has been refused. */
    private @Nullable MsrpSession route(FrameHead head) {
        if (head.fault != null) {
            return refuse(head, new Status(Status.BAD_REQUEST, head.fault));
        }
        MsrpSession session = sessions.get(head.toPath);
        if (head.isResponse()) {
            return session != null ? session : routeResponse(head);
        }
        boolean send = head.method.equals(FrameHead.SEND);
        if (!send && !head.method.equals(FrameHead.REPORT)) {
            return refuse(head, new Status(Status.UNKNOWN_METHOD, "unknown method " + Printable.quoted(head.method)));
        }
        if (session != null) {
            return session.isClosed() ? refuse(head, NO_SESSION) : session;
        }
        try {
            session = endpoint.find(MsrpPath.parse(head.toPath));
        } catch (IllegalArgumentException e) {
            return refuse(head, new Status(Status.BAD_REQUEST, "To-Path: " + e.getMessage()));
        }
        if (session != null && sessions.containsKey(session.localUri().toString())) {
            return session;
        }
        Status refusal = session == null || !send ? NO_SESSION : bind(session);
        return refusal == null ? session : refuse(head, refusal);
    }

    /** For a response whose To-Path is spelled otherwise. A session ignores transactions that are not its own. */
    private @Nullable MsrpSession routeResponse(FrameHead response) {
        for (MsrpSession session : sessions.values()) {
            if (sessions.size() == 1
                    || response.toPath.contains(session.localUri().sessionId())) {
                return session;
            }
        }
        endpoint.counters().increment(MsrpCounter.STRAY_RESPONSES);
        return null;
    }

    private @Nullable MsrpSession refuse(FrameHead head, Status status) {
        boolean malformed = status.code() == Status.BAD_REQUEST || status.code() == Status.UNKNOWN_METHOD;
        endpoint.counters().increment(malformed ? MsrpCounter.MALFORMED_FRAMES : MsrpCounter.MISDIRECTED_REQUESTS);
        if (head.wantsAnswer(status) || malformed) {
            LOG.warn("Refused MSRP transaction {} from {}: {}", head.transactionId, channel.remoteAddress(), status);
        }
        if (head.wantsAnswer(status)) {
            String from = head.toPath.isEmpty() ? UNKNOWN_URI : head.toPath;
            String to = head.fromPath.isEmpty() ? UNKNOWN_URI : head.fromPath;
            write(OutboundFrame.response(head, status, OutboundFrame.responsePaths(to, from)));
        }
        return null;
    }

    /** Gives the refusal, or null if the session is now ours. */
    @Nullable
    Status bind(MsrpSession session) {
        Status refusal = session.claim(this);
        if (refusal == null) {
            sessions.put(session.localUri().toString(), session);
            leaveUnbound();
            idle.cancel();
            limitUnwritten();
        }
        return refusal;
    }

    /**
     * A peer that reads is never behind by more than the windows of its sessions. One that sends and does not read is
     * no longer read either, or its answers would fill the memory.
     */
    private void limitUnwritten() {
        MsrpLimits limits = endpoint.limits();
        long windows = sessions.size() * 2L * (limits.windowOctets() + limits.chunkOctets());
        int high = (int) Math.min(Integer.MAX_VALUE, windows + MAX_BACKLOG);
        channel.config().setWriteBufferWaterMark(new WriteBufferWaterMark(high - MAX_BACKLOG / 2, high));
    }

    /** Runs the step on the session's loop; false if that has stopped. */
    private boolean handOver(MsrpSession session, int octets, Runnable step) {
        if (session.loop().inEventLoop()) {
            run(session, step);
            return true;
        }
        if (handedOver.addAndGet(octets) > MAX_BACKLOG) {
            updateReading();
        }
        return post(session.loop(), () -> {
            run(session, step);
            int left = handedOver.addAndGet(-octets);
            if (left <= MAX_BACKLOG && left + octets > MAX_BACKLOG) {
                post(channel.eventLoop(), this::updateReading);
            }
        });
    }

    /** A fault of ours ends the one session, whose peers are then told, and spares the others on the connection. */
    private static void run(MsrpSession session, Runnable step) {
        try {
            step.run();
        } catch (RuntimeException e) {
            LOG.error("{} failed", session, e);
            session.close(new Status(Status.NO_SUCH_SESSION, "internal error"));
        }
    }

    private static boolean post(EventLoop loop, Runnable task) {
        try {
            loop.execute(task);
            return true;
        } catch (RejectedExecutionException stopping) {
            return false;
        }
    }

    /** From any thread. */
    void write(OutboundFrame frame) {
        writer.write(frame);
    }

    /** From any thread. */
    void pauseReading(MsrpSession session, boolean paused) {
        if (!channel.eventLoop().inEventLoop()) {
            post(channel.eventLoop(), () -> pauseReading(session, paused));
        } else if (paused ? pausedBy.add(session) : pausedBy.remove(session)) {
            updateReading();
        }
    }

    private void updateReading() {
        channel.config().setAutoRead(pausedBy.isEmpty() && channel.isWritable() && handedOver.get() <= MAX_BACKLOG);
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext context) {
        updateReading();
    }

    /** From any thread: the session has closed. */
    void release(MsrpSession session) {
        post(channel.eventLoop(), () -> {
            sessions.remove(session.localUri().toString(), session);
            pausedBy.remove(session);
            updateReading();
            if (sessions.isEmpty() && channel.isActive()) {
                finish();
            }
        });
    }

    /** Closes our half first: closing with input unread would reset the connection and destroy our last frames. */
    private void finish() {
        released = true;
        writer.flush();
        channel.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(written -> channel.shutdownOutput());
        idle.restart();
    }

    private void closeIdle() {
        if (unbound) {
            endpoint.counters().increment(MsrpCounter.UNBOUND_CONNECTIONS_CLOSED);
            LOG.warn("Closed the MSRP connection from {}: it bound no session in time", channel.remoteAddress());
        }
        channel.close();
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        closeCause = "the MSRP connection failed: " + cause.getMessage();
        if (cause instanceof CorruptedFrameException) {
            endpoint.counters().increment(MsrpCounter.MALFORMED_FRAMES);
            LOG.warn("Closed the MSRP connection with {}: {}", channel.remoteAddress(), cause.getMessage());
            writer.flush();
        } else if (!(cause instanceof IOException)) {
            LOG.error("Closed the MSRP connection with {}", channel.remoteAddress(), cause);
        }
        channel.close();
    }

    @Override
    public void channelUnregistered(ChannelHandlerContext context) {
        idle.cancel();
        leaveUnbound();
        Status cause = new Status(Status.NO_SUCH_SESSION, closeCause);
        for (MsrpSession session : List.copyOf(sessions.values())) {
            handOver(session, 0, () -> session.close(cause));
        }
    }

    private void leaveUnbound() {
        if (unbound) {
            unbound = false;
            endpoint.unboundConnectionGone();
        }
    }
}
