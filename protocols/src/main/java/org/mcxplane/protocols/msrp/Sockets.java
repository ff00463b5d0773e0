package org.mcxplane.protocols.msrp;

import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.RecvByteBufAllocator;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollChannelOption;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.ssl.SslHandler;
import io.netty.util.NetUtil;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Listens for and opens the connections of an endpoint, and keeps those to other nodes for reuse. Thread-safe. */
@SuppressWarnings("FutureReturnValueIgnored") // Nothing can be done about a close that fails.
final class Sockets {
    private static final Logger LOG = LoggerFactory.getLogger(Sockets.class);
    private static final RecvByteBufAllocator READ_SIZES = new AdaptiveRecvByteBufAllocator(512, 4096, 256 * 1024);

    /** Keeps a backlog out of the kernel, where short data could not pass it. */
    private static final long MAX_UNSENT_IN_KERNEL = 256 * 1024;

    /** The host counts because a TLS server may choose its certificate by it. */
    private record Destination(InetSocketAddress address, boolean secure, String host) {}

    private final MsrpEndpoint endpoint;
    private final EventLoopGroup loops;
    private final AtomicInteger unboundConnections = new AtomicInteger();
    private final Map<Destination, CompletableFuture<Connection>> shared = new ConcurrentHashMap<>();
    private volatile Predicate<InetAddress> acceptedPeers = any -> true;
    private volatile @Nullable InetAddress listeningOn;

    Sockets(MsrpEndpoint endpoint, EventLoopGroup loops) {
        this.endpoint = endpoint;
        this.loops = loops;
    }

    static EventLoopGroup newLoops(int threads) {
        return new MultiThreadIoEventLoopGroup(
                threads,
                new DefaultThreadFactory("mcx-msrp", true),
                Epoll.isAvailable() ? EpollIoHandler.newFactory() : NioIoHandler.newFactory());
    }

    /** Gives the address that was bound. */
    InetSocketAddress listen(InetSocketAddress address, boolean secure) throws IOException {
        ChannelFuture bound = new ServerBootstrap()
                .group(loops)
                .channel(Epoll.isAvailable() ? EpollServerSocketChannel.class : NioServerSocketChannel.class)
                .childHandler(initializer(channel -> accept(channel, secure)))
                .bind(address)
                .awaitUninterruptibly();
        if (!bound.isSuccess()) {
            throw new IOException(
                    "cannot listen for MSRP on " + NetUtil.toSocketAddressString(address) + ": "
                            + bound.cause().getMessage(),
                    bound.cause());
        }
        listeningOn = address.getAddress();
        return (InetSocketAddress) bound.channel().localAddress();
    }

    void acceptOnlyFrom(Predicate<InetAddress> peers) {
        acceptedPeers = peers;
    }

    private void accept(SocketChannel channel, boolean secure) {
        InetSocketAddress peer = channel.remoteAddress();
        if (peer == null || !acceptedPeers.test(peer.getAddress())) {
            LOG.warn("Refused the MSRP connection from {}: it is outside the media networks", peer);
            channel.close();
            return;
        }
        int limit = endpoint.limits().maxUnboundConnections();
        if (unboundConnections.incrementAndGet() > limit) {
            unboundConnectionGone();
            endpoint.counters().increment(MsrpCounter.UNBOUND_CONNECTIONS_CLOSED);
            LOG.warn(
                    "Refused the MSRP connection from {}: {} others have bound no session yet",
                    channel.remoteAddress(),
                    limit);
            channel.close();
        } else {
            setUp(channel, secure ? endpoint.tls().orElseThrow().accepting(channel.alloc()) : null, true);
        }
    }

    void unboundConnectionGone() {
        unboundConnections.decrementAndGet();
    }

    private void setUp(SocketChannel channel, @Nullable SslHandler tls, boolean accepted) {
        channel.config().setTcpNoDelay(true).setKeepAlive(true).setRecvByteBufAllocator(READ_SIZES);
        if (Epoll.isAvailable()) {
            channel.config().setOption(EpollChannelOption.TCP_NOTSENT_LOWAT, MAX_UNSENT_IN_KERNEL);
        }
        if (tls != null) {
            channel.pipeline().addLast(tls);
        }
        channel.pipeline().addLast(new FrameDecoder(endpoint.limits()), new Connection(endpoint, channel, accepted));
    }

    private static ChannelInitializer<SocketChannel> initializer(Consumer<SocketChannel> setUp) {
        return new ChannelInitializer<>() {
            @Override
            protected void initChannel(SocketChannel channel) {
                setUp.accept(channel);
            }
        };
    }

    /** A client gets a connection for each session, so that one stalled session holds up no other. */
    void connect(MsrpSession session, Remote remote, InetSocketAddress address) {
        MsrpUri hop = remote.path().nextHop();
        if (remote.isShared()) {
            attachShared(session, new Destination(address, hop.secure(), hop.host()), hop, true);
        } else {
            whenOpen(dial(session.loop(), address, hop), session, connection -> connection.attach(session));
        }
    }

    private void attachShared(MsrpSession session, Destination destination, MsrpUri hop, boolean mayRetry) {
        CompletableFuture<Connection> fresh = new CompletableFuture<>();
        CompletableFuture<Connection> known = shared.putIfAbsent(destination, fresh);
        if (known == null) {
            dial(session.loop(), destination.address(), hop).whenComplete((connection, failure) -> {
                if (failure != null) {
                    shared.remove(destination, fresh);
                    fresh.completeExceptionally(failure);
                } else {
                    connection.channel().closeFuture().addListener(closed -> shared.remove(destination, fresh));
                    fresh.complete(connection);
                }
            });
        }
        CompletableFuture<Connection> open = known == null ? fresh : known;
        whenOpen(open, session, connection -> {
            if (connection.isUsable() || !mayRetry) {
                connection.attach(session);
            } else {
                shared.remove(destination, open);
                attachShared(session, destination, hop, false);
            }
        });
    }

    /** Always posted, since a connection can fail within the caller's own call. */
    static void whenOpen(CompletableFuture<Connection> open, MsrpSession session, Consumer<Connection> then) {
        open.whenComplete((connection, failure) -> {
            if (failure == null) {
                Connection.post(connection.channel().eventLoop(), () -> then.accept(connection));
            } else {
                Status cause = new Status(Status.NO_SUCH_SESSION, String.valueOf(failure.getMessage()));
                Connection.post(session.loop(), () -> session.notConnected(cause));
            }
        });
    }

    /** Completes on the loop, after the TLS handshake if the URI asks for one. A failure names the address. */
    CompletableFuture<Connection> dial(EventLoop loop, InetSocketAddress address, MsrpUri hop) {
        CompletableFuture<Connection> open = new CompletableFuture<>();
        Consumer<Throwable> fail = cause ->
                open.completeExceptionally(new IOException("cannot connect to " + NetUtil.toSocketAddressString(address)
                        + ": " + Objects.requireNonNullElse(cause.getMessage(), "no answer")));
        if (hop.secure() && endpoint.tls().isEmpty()) {
            fail.accept(new IOException("its URI asks for TLS, which is not configured"));
            return open;
        }
        ChannelFuture connected = new Bootstrap()
                .group(loop)
                .channel(Epoll.isAvailable() ? EpollSocketChannel.class : NioSocketChannel.class)
                .handler(initializer(channel -> setUp(
                        channel,
                        hop.secure()
                                ? endpoint.tls().orElseThrow().dialling(channel.alloc(), hop.host(), hop.port())
                                : null,
                        false)))
                .connect(address, sourceFor(address.getAddress()));
        connected.addListener(done -> {
            Connection connection = connected.channel().pipeline().get(Connection.class);
            SslHandler tls = connected.channel().pipeline().get(SslHandler.class);
            (done.isSuccess() && tls != null ? tls.handshakeFuture() : connected).addListener(ready -> {
                if (ready.isSuccess()) {
                    open.complete(connection);
                } else {
                    fail.accept(ready.cause());
                }
            });
        });
        return open;
    }

    /** Connections leave from the address that we listen on wherever they can, since a peer may take only that. */
    private @Nullable InetSocketAddress sourceFor(InetAddress peer) {
        InetAddress own = listeningOn;
        boolean reaches =
                own != null && own.getClass() == peer.getClass() && own.isLoopbackAddress() == peer.isLoopbackAddress();
        return reaches ? new InetSocketAddress(own, 0) : null;
    }
}
