package org.mcxplane.protocols.msrp;

import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.EventLoop;
import io.netty.channel.socket.SocketChannel;
import io.netty.handler.codec.CorruptedFrameException;
import io.netty.handler.ssl.SslHandler;
import java.io.IOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.mcxplane.protocols.text.Printable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One TCP or TLS connection: hands frames to its sessions on their loops, and decides when to read and to close. */
@SuppressWarnings("FutureReturnValueIgnored") // Nothing can be done about a close that fails.
final class Connection extends ChannelInboundHandlerAdapter {
    private static final Logger LOG = LoggerFactory.getLogger(Connection.class);

    /** How much may wait for sessions on other loops, or in answers that the peer does not read, before reading stops. */
    private static final int MAX_BACKLOG = 1024 * 1024;

    /** The end that opened a shared connection closes it, so that a close never crosses a new session's first SEND. */
    private static final int ACCEPTOR_PATIENCE = 30;

    private final MsrpEndpoint endpoint;
    private final SocketChannel channel;
    private final boolean accepted;
    private final FrameWriter writer;
    private final Router router;
    private final Alarm idle;
    private final Set<MsrpSession> pausedBy = new HashSet<>();
    private final AtomicInteger handedOver = new AtomicInteger();
    private @Nullable Alarm sharedIdle;
    private @Nullable MsrpSession contentFor;
    private boolean unbound;
    private boolean shared;
    private boolean pinned;
    private boolean doubted;
    private int reservations;
    private boolean released;
    private long lastRead;
    private String closeCause = "the peer closed the MSRP connection";

    /** An accepted connection holds one of the endpoint's places for unbound ones. */
    Connection(MsrpEndpoint endpoint, SocketChannel channel, boolean accepted) {
        this.endpoint = endpoint;
        this.channel = channel;
        this.accepted = accepted;
        unbound = accepted;
        writer = new FrameWriter(channel, this::updateReading);
        router = new Router(endpoint, this);
        idle = new Alarm(channel.eventLoop(), endpoint.limits().unboundTimeout(), this::closeIdle);
        idle.start();
        lastRead = channel.eventLoop().ticker().nanoTime();
    }

    SocketChannel channel() {
        return channel;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        if (message instanceof FrameHead head) {
            MsrpSession session = released ? null : router.route(head);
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

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
        lastRead = channel.eventLoop().ticker().nanoTime();
    }

    /** Gives the refusal, or null if the session is now ours. */
    @Nullable
    Status bind(MsrpSession session) {
        Status refusal = session.claim(this);
        if (refusal == null) {
            router.add(session);
            stopWaiting();
        }
        return refusal;
    }

    /** Whether a new session may still be put on it. */
    boolean isUsable() {
        return channel.isActive() && !released && !doubted;
    }

    /** As the active end: binds the session, which then sends the first SEND. */
    void attach(MsrpSession session) {
        Status refusal = isUsable() ? bind(session) : new Status(Status.NO_SUCH_SESSION, closeCause);
        handOver(session, 0, refusal == null ? session::connected : () -> session.notConnected(refusal));
        if (refusal != null) {
            closeIfUnused();
        }
    }

    /** From any thread. Why its peer is not the one that a session agreed on, or null if it is. */
    @Nullable
    Status distrust(MsrpUri local, @Nullable Remote remote) {
        SslHandler tls = channel.pipeline().get(SslHandler.class);
        if ((tls != null) != local.secure()) {
            return new Status(
                    Status.FORBIDDEN, local.secure() ? "the session needs TLS" : "the session is not over TLS");
        }
        return tls == null || remote == null
                ? null
                : remote.distrust(endpoint.tls().orElseThrow(), tls);
    }

    /** From any thread: it serves many users, so it outlasts its sessions. */
    void share() {
        post(channel.eventLoop(), () -> shared = true);
    }

    /** It stays until it is closed, with or without sessions. */
    void pin() {
        pinned = true;
        idle.cancel();
    }

    /** From any thread: a {@link Reservation} begins or ceases to keep it open without a session. */
    void keep(boolean on) {
        post(channel.eventLoop(), () -> {
            reservations += on ? 1 : -1;
            if (on && isUsable()) {
                stopWaiting();
            }
            closeIfUnused();
        });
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

    /** False if the loop has stopped. */
    static boolean post(EventLoop loop, Runnable task) {
        try {
            loop.execute(task);
            return true;
        } catch (RejectedExecutionException stopping) {
            return false;
        }
    }

    /** From any thread. The frames of one sender keep their order. */
    void write(Object sender, OutboundFrame frame) {
        writer.write(sender, frame);
    }

    /** From any thread. */
    void pauseReading(MsrpSession session, boolean paused) {
        if (!channel.eventLoop().inEventLoop()) {
            post(channel.eventLoop(), () -> pauseReading(session, paused));
        } else if (paused ? pausedBy.add(session) : pausedBy.remove(session)) {
            updateReading();
        }
    }

    /**
     * A peer that reads is never behind by more than the windows of its sessions. One that sends and does not read is no
     * longer read either, or its answers would fill the memory.
     */
    private void updateReading() {
        MsrpLimits limits = endpoint.limits();
        long windows = router.sessions().size() * 2L * (limits.windowOctets() + limits.chunkOctets());
        boolean peerReads = writer.backlogOctets() <= windows + MAX_BACKLOG;
        channel.config().setAutoRead(pausedBy.isEmpty() && peerReads && handedOver.get() <= MAX_BACKLOG);
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext context) {
        if (channel.isWritable()) {
            writer.flush();
        }
    }

    /** From any thread: the session has closed. */
    void release(MsrpSession session) {
        post(channel.eventLoop(), () -> {
            router.remove(session);
            pausedBy.remove(session);
            updateReading();
            closeIfUnused();
        });
    }

    /** From any thread: a SEND got no answer. If nothing else came either, new sessions get another connection. */
    void doubt() {
        post(channel.eventLoop(), () -> {
            long silence = channel.eventLoop().ticker().nanoTime() - lastRead;
            if (shared && silence >= endpoint.limits().transactionTimeout().toNanos()) {
                doubted = true;
                closeIfUnused();
            }
        });
    }

    private void closeIfUnused() {
        if (router.sessions().isEmpty() && channel.isActive() && !released && !pinned && reservations == 0) {
            if (shared && (accepted || !doubted)) {
                sharedIdle().restart();
            } else {
                finish();
            }
        }
    }

    private Alarm sharedIdle() {
        if (sharedIdle == null) {
            Duration timeout = endpoint.limits().unboundTimeout().multipliedBy(accepted ? ACCEPTOR_PATIENCE : 1);
            sharedIdle = new Alarm(channel.eventLoop(), timeout, this::finish);
        }
        return sharedIdle;
    }

    /** Closes our half first: closing with input unread would reset the connection and destroy our last frames. */
    private void finish() {
        released = true;
        writer.flushAll();
        SslHandler tls = channel.pipeline().get(SslHandler.class);
        channel.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(written -> {
            if (tls == null) {
                channel.shutdownOutput();
            } else {
                tls.closeOutbound().addListener(notified -> channel.shutdownOutput());
            }
        });
        idle.restart();
    }

    private void closeIdle() {
        if (unbound) {
            endpoint.counters().increment(MsrpCounter.UNBOUND_CONNECTIONS_CLOSED);
            LOG.warn("Closed the MSRP connection from {}: it bound no session in time", this);
        }
        channel.close();
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable failure) {
        Throwable cause = failure.getCause() instanceof IOException tls ? tls : failure;
        closeCause = "the MSRP connection failed: " + cause.getMessage();
        if (cause instanceof CorruptedFrameException || (cause != failure && accepted)) {
            endpoint.counters().increment(MsrpCounter.MALFORMED_FRAMES);
            LOG.warn(
                    "Closed the MSRP connection with {}: {}",
                    this,
                    Printable.quoted(String.valueOf(cause.getMessage())));
            writer.flushAll();
        } else if (!(cause instanceof IOException)) {
            LOG.error("Closed the MSRP connection with {}", this, cause);
        }
        channel.close();
    }

    @Override
    public void channelUnregistered(ChannelHandlerContext context) {
        stopWaiting();
        writer.flushAll();
        Status cause = new Status(Status.NO_SUCH_SESSION, closeCause);
        for (MsrpSession session : List.copyOf(router.sessions())) {
            handOver(session, 0, () -> session.close(cause));
        }
    }

    /** It is in use or closed, so it no longer waits for a session. */
    private void stopWaiting() {
        idle.cancel();
        if (sharedIdle != null) {
            sharedIdle.cancel();
        }
        if (unbound) {
            unbound = false;
            endpoint.sockets().unboundConnectionGone();
        }
    }

    @Override
    public String toString() {
        return String.valueOf(channel.remoteAddress());
    }
}
