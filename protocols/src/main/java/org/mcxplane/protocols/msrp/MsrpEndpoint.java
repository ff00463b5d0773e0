package org.mcxplane.protocols.msrp;

import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.util.NetUtil;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.mcxplane.protocols.count.Counters;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The event loops, the listening port and the sessions of one MSRP node. Thread-safe. */
@SuppressWarnings("FutureReturnValueIgnored") // Nothing can be done about a close that fails.
public final class MsrpEndpoint implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(MsrpEndpoint.class);

    /** About 140 random bits; RFC 4975 14.1 asks for 80. */
    private static final int SESSION_ID_LENGTH = 24;

    /** The port in the URI of an end that never listens (RFC 6135 4.2.2). */
    private static final int DISCARD_PORT = 9;

    private static final int MAX_READ = 256 * 1024;
    private static final int STOP_SECONDS = 5;

    private final MsrpLimits limits;
    private final String host;
    private final EventLoopGroup loops;
    private final Map<String, MsrpSession> sessions = new ConcurrentHashMap<>();
    private final Counters<MsrpCounter> counters = new Counters<>(MsrpCounter.class);
    private final AtomicInteger unboundConnections = new AtomicInteger();
    private volatile int port = DISCARD_PORT;

    private MsrpEndpoint(String host, int threads, MsrpLimits limits) {
        this.host = host;
        this.limits = limits;
        loops = new MultiThreadIoEventLoopGroup(
                threads,
                new DefaultThreadFactory("mcx-msrp", true),
                Epoll.isAvailable() ? EpollIoHandler.newFactory() : NioIoHandler.newFactory());
    }

    /**
     * An endpoint that can take either end.
     *
     * @param address where to listen; port 0 takes a free one
     * @param host the name or address that our URIs carry
     * @throws IOException naming the address, if it cannot be bound
     */
    public static MsrpEndpoint listening(InetSocketAddress address, String host, int threads, MsrpLimits limits)
            throws IOException {
        MsrpEndpoint endpoint = new MsrpEndpoint(host, threads, limits);
        endpoint.listen(address);
        return endpoint;
    }

    /** An endpoint that only takes the active end. */
    public static MsrpEndpoint connecting(String host, int threads, MsrpLimits limits) {
        return new MsrpEndpoint(host, threads, limits);
    }

    private void listen(InetSocketAddress address) throws IOException {
        ChannelFuture bound = new ServerBootstrap()
                .group(loops)
                .channel(Epoll.isAvailable() ? EpollServerSocketChannel.class : NioServerSocketChannel.class)
                .childHandler(initializer(true))
                .bind(address)
                .awaitUninterruptibly();
        if (!bound.isSuccess()) {
            close();
            throw new IOException(
                    "cannot listen for MSRP on " + NetUtil.toSocketAddressString(address) + ": "
                            + bound.cause().getMessage(),
                    bound.cause());
        }
        port = ((InetSocketAddress) bound.channel().localAddress()).getPort();
    }

    private ChannelInitializer<SocketChannel> initializer(boolean accepted) {
        return new ChannelInitializer<>() {
            @Override
            protected void initChannel(SocketChannel channel) {
                if (accepted && !admitUnbound(channel)) {
                    channel.close();
                    return;
                }
                channel.config()
                        .setTcpNoDelay(true)
                        .setKeepAlive(true)
                        .setRecvByteBufAllocator(new AdaptiveRecvByteBufAllocator(512, 4096, MAX_READ));
                channel.pipeline()
                        .addLast(new FrameDecoder(limits), new Connection(MsrpEndpoint.this, channel, accepted));
            }
        };
    }

    private boolean admitUnbound(SocketChannel channel) {
        if (unboundConnections.incrementAndGet() <= limits.maxUnboundConnections()) {
            return true;
        }
        unboundConnectionGone();
        counters.increment(MsrpCounter.UNBOUND_CONNECTIONS_CLOSED);
        LOG.warn(
                "Refused the MSRP connection from {}: {} others have bound no session yet",
                channel.remoteAddress(),
                limits.maxUnboundConnections());
        return false;
    }

    void unboundConnectionGone() {
        unboundConnections.decrementAndGet();
    }

    /** The loops in turn. Sessions that exchange messages should share one. */
    public EventLoop nextLoop() {
        return loops.next();
    }

    /** Opens a session under a new, unguessable URI. It lasts until it is closed, or fails once it has a peer. */
    public MsrpSession openSession(EventLoop loop, SessionListener listener) {
        return open(loop, MsrpUri.of(host, port, RandomId.of(SESSION_ID_LENGTH)), listener);
    }

    MsrpSession open(EventLoop loop, MsrpUri uri, SessionListener listener) {
        MsrpSession session = new MsrpSession(this, loop, uri, listener);
        sessions.put(uri.sessionId(), session);
        return session;
    }

    void forget(MsrpSession session) {
        sessions.remove(session.localUri().sessionId(), session);
    }

    /** At an endpoint, a To-Path has one URI left (RFC 4975 7.3). */
    @Nullable
    MsrpSession find(MsrpPath toPath) {
        MsrpUri uri = toPath.nextHop();
        MsrpSession session = toPath.uris().size() == 1 ? sessions.get(uri.sessionId()) : null;
        return session != null
                        && (limits.matchSessionIdOnly() || session.localUri().equals(uri))
                ? session
                : null;
    }

    /** Each session gets a connection of its own, so that one stalled session holds up no other. */
    void connect(MsrpSession session, InetSocketAddress address) {
        ChannelFuture connected = new Bootstrap()
                .group(session.loop())
                .channel(Epoll.isAvailable() ? EpollSocketChannel.class : NioSocketChannel.class)
                .handler(initializer(false))
                .connect(address);
        connected.addListener(done -> {
            if (!done.isSuccess()) {
                String cause = "cannot connect to " + NetUtil.toSocketAddressString(address) + ": "
                        + Objects.requireNonNullElse(done.cause().getMessage(), "no answer");
                // Posted, since a connection can fail within the caller's own call.
                session.loop().execute(() -> session.close(new Status(Status.NO_SUCH_SESSION, cause)));
            } else if (connected.channel().pipeline().get(Connection.class).bind(session) == null) {
                session.connected();
            } else {
                connected.channel().close();
            }
        });
    }

    /** The port that it listens on. */
    public int port() {
        return port;
    }

    public MsrpLimits limits() {
        return limits;
    }

    public Counters<MsrpCounter> counters() {
        return counters;
    }

    /** How many sessions are open. */
    public int sessionCount() {
        return sessions.size();
    }

    /** Closes every session and connection, and waits for the loops to stop. Not for an event loop. */
    @Override
    public void close() {
        if (loops.isShuttingDown()) {
            return;
        }
        Status cause = new Status(Status.NO_SUCH_SESSION, "the MSRP endpoint is stopping");
        for (MsrpSession session : sessions.values()) {
            session.loop().execute(() -> session.close(cause));
        }
        // Twice round: the sessions close, and then their connections write the last frames.
        for (int round = 0; round < 2; round++) {
            loops.forEach(loop -> loop.submit(() -> {}).awaitUninterruptibly(STOP_SECONDS, TimeUnit.SECONDS));
        }
        loops.shutdownGracefully(0, STOP_SECONDS, TimeUnit.SECONDS)
                .awaitUninterruptibly(STOP_SECONDS, TimeUnit.SECONDS);
    }
}
