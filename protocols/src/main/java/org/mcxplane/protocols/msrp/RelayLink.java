package org.mcxplane.protocols.msrp;

import static java.util.Objects.requireNonNull;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.mcxplane.protocols.text.Printable;

/**
 * A client's standing connection to an MSRP relay, on which it has been given a path by AUTH (RFC 4976 5). It is renewed
 * before it expires. Thread-safe.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Nothing can be done about a close that fails.
public final class RelayLink implements AutoCloseable {
    private static final int UNAUTHORIZED = 401;
    private static final int ID_LENGTH = 16;
    private static final long DEFAULT_EXPIRES = 600;

    /**
     * A relay, and who we are to it. Over TLS it needs a trusted certificate for the host of its URI.
     *
     * @param address the resolved host and port of the URI
     * @param chunkOctets the largest chunk that it takes
     */
    public record Account(MsrpUri relay, InetSocketAddress address, String user, String password, int chunkOctets) {
        public Account {
            if (!FrameHead.isText(user)) {
                throw new IllegalArgumentException(
                        "the relay user " + Printable.quoted(user) + " has a control character");
            }
        }

        @Override
        public String toString() {
            return user + " at " + relay;
        }
    }

    private final Account account;
    private final MsrpUri own;
    private final Connection connection;
    private final Alarm answerTimeout;
    private final CompletableFuture<RelayLink> authorised;
    private final CompletableFuture<String> lost = new CompletableFuture<>();
    private volatile @Nullable MsrpPath usePath;
    private String transactionId = "";
    private boolean credentialsSent;

    private RelayLink(
            MsrpEndpoint endpoint, Account account, Connection connection, CompletableFuture<RelayLink> authorised) {
        this.account = account;
        this.connection = connection;
        this.authorised = authorised;
        own = endpoint.newUri(account.relay().secure());
        answerTimeout = new Alarm(
                connection.channel().eventLoop(),
                endpoint.limits().transactionTimeout(),
                () -> fail("AUTH got no answer"));
    }

    /** Connects and authenticates. It fails with an {@link IOException} that names the cause. */
    public static CompletableFuture<RelayLink> open(MsrpEndpoint endpoint, Account account) {
        CompletableFuture<RelayLink> authorised = new CompletableFuture<>();
        endpoint.sockets()
                .dial(endpoint.nextLoop(), account.address(), account.relay())
                .whenComplete((connection, failure) -> {
                    if (failure != null) {
                        authorised.completeExceptionally(failure);
                    } else {
                        Connection.post(
                                connection.channel().eventLoop(),
                                new RelayLink(endpoint, account, connection, authorised)::begin);
                    }
                });
        return authorised;
    }

    private void begin() {
        Channel channel = connection.channel();
        channel.closeFuture().addListener(closed -> fail("its connection closed"));
        Status distrust = connection.distrust(own, towardsRelay(MsrpPath.of(account.relay())));
        if (distrust != null) {
            fail(distrust.comment());
        } else if (channel.isActive()) {
            connection.pin();
            channel.pipeline().addBefore(channel.pipeline().context(connection).name(), null, new Answers());
            authenticate("");
        }
    }

    private void authenticate(String credentials) {
        credentialsSent = !credentials.isEmpty();
        transactionId = RandomId.of(ID_LENGTH);
        byte[] paths = OutboundFrame.paths(account.relay().toString(), own.toString());
        connection.write(this, OutboundFrame.request(transactionId, "AUTH", paths, credentials));
        answerTimeout.restart();
    }

    private void answered(FrameHead response, Status status) {
        answerTimeout.cancel();
        if (status.code() == UNAUTHORIZED && !credentialsSent) {
            String credentials = DigestChallenge.parse(
                            response.otherHeader("WWW-Authenticate").orElse(""))
                    .authorization(
                            "AUTH",
                            account.relay().toString(),
                            account.user(),
                            account.password(),
                            RandomId.of(ID_LENGTH));
            authenticate("Authorization: " + credentials + "\r\n");
        } else if (status.isSuccess()) {
            usePath = MsrpPath.parse(response.otherHeader("Use-Path").orElse(""));
            long expires = response.otherHeader("Expires").map(Long::parseLong).orElse(DEFAULT_EXPIRES);
            connection.channel().eventLoop().schedule(this::renew, Math.max(1, expires / 2), TimeUnit.SECONDS);
            authorised.complete(this);
        } else {
            fail("it answered AUTH with " + status);
        }
    }

    private void renew() {
        if (!lost.isDone()) {
            authenticate("");
        }
    }

    private void fail(String cause) {
        String text = "cannot use the MSRP relay " + account.relay() + ": " + cause;
        answerTimeout.cancel();
        authorised.completeExceptionally(new IOException(text));
        lost.complete(text);
        close();
    }

    /** What goes in front of our own URI in {@code a=path}: the relays, the farthest from us first (RFC 4976 5.1). */
    public MsrpPath advertisedPath() {
        List<MsrpUri> relays = new ArrayList<>(requireNonNull(usePath).uris());
        Collections.reverse(relays);
        return new MsrpPath(relays);
    }

    /** Completes with the cause when the link has ended, and its sessions with it. */
    public CompletableFuture<String> lost() {
        return lost.copy();
    }

    Remote towards(MsrpPath remotePath) {
        return towardsRelay(requireNonNull(usePath).followedBy(remotePath));
    }

    private Remote towardsRelay(MsrpPath path) {
        return Remote.at(path, account.address()).withChunkOctets(account.chunkOctets());
    }

    void attach(MsrpSession session) {
        Connection.post(connection.channel().eventLoop(), () -> connection.attach(session));
    }

    @Override
    public void close() {
        connection.channel().close();
    }

    /** Takes the answers to AUTH out of the stream of frames. */
    private final class Answers extends ChannelInboundHandlerAdapter {
        private boolean ours;

        @Override
        public void channelRead(ChannelHandlerContext context, Object message) {
            if (message instanceof FrameHead head) {
                ours = head.isResponse() && head.transactionId.equals(transactionId);
            }
            if (!ours) {
                context.fireChannelRead(message);
            } else if (message instanceof FrameContent content) {
                content.octets().release();
            } else if (message instanceof FrameHead head && head.status != null) {
                try {
                    answered(head, head.status);
                } catch (IllegalArgumentException e) {
                    fail("its answer to AUTH is wrong: " + e.getMessage());
                }
            }
        }
    }
}
