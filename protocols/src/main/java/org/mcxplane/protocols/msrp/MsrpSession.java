package org.mcxplane.protocols.msrp;

import static java.util.Objects.requireNonNull;

import io.netty.channel.EventLoop;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One MSRP session: what an offer and an answer agreed (RFC 4975 5.4). From the moment that it is opened a peer may
 * bind it, since a connection can arrive before the SDP answer does. All methods but {@link #localUri} and {@link #loop}
 * belong on its event loop.
 */
public final class MsrpSession {
    private static final int TRANSACTION_PREFIX_LENGTH = 10;

    private final MsrpEndpoint endpoint;
    private final EventLoop loop;
    private final MsrpUri localUri;
    private final SessionListener listener;
    private final Inbox inbox;
    private final Outbox outbox;
    private final Alarm bindTimeout;

    /** Over TLS, the frames of a peer that has come before the SDP that says who it must be. */
    private final List<Runnable> unverified = new ArrayList<>(0);

    private long unverifiedOctets;
    private String transactionPrefix = RandomId.of(TRANSACTION_PREFIX_LENGTH);
    private long transactions;
    private String fromPath;
    private boolean bound;
    private boolean readingPaused;
    private boolean throughOwnRelay;

    // Set under the lock, since a connection claims the session from its own loop.
    private volatile @Nullable Remote remote;
    private volatile @Nullable Connection connection;
    private volatile boolean closed;
    private volatile boolean superseded;

    MsrpSession(MsrpEndpoint endpoint, EventLoop loop, MsrpUri localUri, SessionListener listener) {
        this.endpoint = endpoint;
        this.loop = loop;
        this.localUri = localUri;
        this.listener = listener;
        fromPath = localUri.toString();
        inbox = new Inbox(this, endpoint);
        outbox = new Outbox(this, endpoint);
        Duration limit = endpoint.limits().bindTimeout();
        bindTimeout = new Alarm(
                loop,
                limit,
                () -> close(new Status(Status.TIMEOUT, "no MSRP connection was bound in " + limit.toMillis() + " ms")));
    }

    /** Ours, for {@code a=path}. */
    public MsrpUri localUri() {
        return localUri;
    }

    public EventLoop loop() {
        return loop;
    }

    /** Takes the result of offer and answer, and connects or waits to be connected. */
    public void start(Remote agreed) {
        if (negotiate(agreed)) {
            agreed.connectTo()
                    .ifPresentOrElse(address -> endpoint.sockets().connect(this, agreed, address), this::await);
        }
    }

    /** A peer that has kept its connection from an earlier session may see no need to bind again. */
    private void await() {
        endpoint.reservationOf(localUri)
                .ifPresent(reservation -> new Alarm(
                                loop,
                                Reservation.PATIENCE,
                                () -> reservation.kept().ifPresent(this::resumeOn))
                        .start());
    }

    private void resumeOn(Connection kept) {
        Connection.post(kept.channel().eventLoop(), () -> {
            if (connection == null && kept.isUsable()) {
                kept.attach(this);
            }
        });
    }

    /**
     * As {@link #start}, for an end that is reached through a relay of its own. Our SDP must have said
     * {@code a=setup:active}, so that the relay opens the one connection to the peer.
     */
    public void startThrough(RelayLink relay, MsrpPath remotePath) {
        throughOwnRelay = true;
        if (negotiate(relay.towards(remotePath))) {
            relay.attach(this);
        }
    }

    /** Whether a connection is still to be found. */
    private boolean negotiate(Remote agreed) {
        Connection early;
        synchronized (this) {
            if (remote != null) {
                throw new IllegalStateException(this + " already has a peer");
            }
            remote = agreed;
            early = connection;
        }
        if (closed) {
            return false;
        }
        agreed.behind().ifPresent(path -> fromPath = localUri + " " + path);
        outbox.addressTo(agreed);
        bindTimeout.start();
        if (early != null) {
            verifyEarly(early, agreed);
        }
        return early == null;
    }

    private void verifyEarly(Connection early, Remote agreed) {
        Status distrust = early.distrust(localUri, agreed);
        if (distrust != null) {
            close(distrust);
            return;
        }
        if (agreed.isShared()) {
            early.share();
        }
        if (bound) {
            ready();
        }
        replayUnverified();
    }

    private void replayUnverified() {
        List<Runnable> frames = List.copyOf(unverified);
        unverified.clear();
        frames.forEach(Runnable::run);
    }

    /** Whether the session is bound and its window has room. When that comes true, the listener is told. */
    public boolean isWritable() {
        return isBound() && outbox.hasRoom();
    }

    /**
     * Begins a message in a session that is bound. Several may be under way; their chunks interleave as they are
     * written.
     */
    public OutgoingMessage send(MessageHead head, SendListener sendListener) {
        if (!isBound()) {
            throw new IllegalStateException(this + (closed ? " is closed" : " is not bound yet"));
        }
        inbox.sendingOwn(head.messageId());
        return outbox.open(head, sendListener);
    }

    /**
     * Prepares for {@link #overhear}, before any message.
     *
     * @param confirming whether offer and answer agreed that it confirms what it hears, so that the rest is sent again
     */
    public void listenToBroadcast(boolean confirming) {
        inbox.listenToBroadcast(confirming);
    }

    /** Takes a SEND from a bearer as if it had come on the connection, whatever its paths (TS 24.582 6.5.2.3). */
    public void overhear(BroadcastSend send) {
        inbox.overhear(send);
    }

    /** Where REPORTs go that no SEND gives a way back for. Null before offer and answer. */
    @Nullable
    String remotePath() {
        Remote agreed = remote;
        return agreed == null ? null : agreed.path().toString();
    }

    /** Passes on a failure REPORT about a message of the peer's that is no longer known here. */
    public void reportFailure(String messageId, Status status) {
        String path = remotePath();
        if (path != null && FrameHead.isIdent(messageId)) {
            inbox.report(path, messageId, new ByteRange(1, ByteRange.UNKNOWN, ByteRange.UNKNOWN), status);
        }
    }

    /**
     * Slows the peer down, or stops doing so. First its 200s are held back, which harms no other session. If a client
     * sends a further window regardless, its connection is no longer read; a shared connection always is.
     */
    public void pushBack(boolean on) {
        inbox.pushBack(on);
    }

    /** While pushing back: lets the peer send about this much more, by sending that much of the held 200s. */
    public void easePushBack(int octets) {
        inbox.ease(octets);
    }

    /**
     * Ends the session, and a client's connection if no other session uses that (TS 24.582 8). What was written still
     * goes out, and unfinished messages end with {@code #}.
     *
     * @param cause what the listeners are told
     */
    public void close(Status cause) {
        if (closed) {
            return;
        }
        inbox.sendAnswers();
        outbox.interruptAll();
        Connection last;
        synchronized (this) {
            closed = true;
            last = connection;
            connection = null;
        }
        endpoint.forget(this);
        if (last != null) {
            if (cause.code() != Status.TIMEOUT) {
                endpoint.reservationOf(localUri).ifPresent(reservation -> reservation.keep(last));
            }
            last.release(this);
        }
        bindTimeout.cancel();
        replayUnverified();
        outbox.failAll(cause);
        inbox.abortAll(cause);
        listener.closed(cause);
    }

    /** From the connection's loop. Gives the refusal, or null if the session now belongs to the connection. */
    synchronized @Nullable Status claim(Connection claimant) {
        if (closed) {
            return Router.NO_SESSION;
        }
        if (connection != null) {
            return connection == claimant
                    ? null
                    : new Status(Status.ALREADY_BOUND, "the session is bound to another connection");
        }
        Remote agreed = remote;
        Status distrust = claimant.distrust(localUri, agreed);
        if (distrust == null) {
            connection = claimant;
            if (agreed != null && agreed.isShared()) {
                claimant.share();
            }
        }
        return distrust;
    }

    /** Whether the next hop is an RFC 4976 relay, ours or the peer's. */
    boolean hasRelay() {
        Remote agreed = remote;
        return throughOwnRelay || (agreed != null && agreed.kind() == Remote.Kind.RELAY);
    }

    /** Whether it can be sent a message, full window or not. */
    public boolean isBound() {
        return bound && remote != null && !closed;
    }

    boolean isClosed() {
        return closed;
    }

    /** From any thread: a later session has its URI. */
    void supersede() {
        superseded = true;
    }

    boolean isSuperseded() {
        return superseded;
    }

    void connected() {
        if (!closed) {
            outbox.writeBinding();
        }
    }

    /** No matter if the peer has meanwhile connected to us instead. */
    void notConnected(Status cause) {
        if (connection == null) {
            close(cause);
        }
    }

    void bindingAnswered(Status status) {
        if (status.isSuccess()) {
            bind();
        } else {
            close(new Status(status.code(), "the peer refused to bind the connection: " + status));
        }
    }

    void timedOut(Status cause) {
        Connection current = connection;
        close(cause);
        if (current != null) {
            current.doubt();
        }
    }

    private void bind() {
        if (!bound && !closed) {
            bound = true;
            if (remote != null) {
                ready();
            }
        }
    }

    private void ready() {
        bindTimeout.cancel();
        listener.writable();
    }

    void head(FrameHead head) {
        if (closed) {
            return;
        }
        if (isUnverified()) {
            holdUnverified(MsrpLimits.FRAME_COST + head.otherHeaders.length(), () -> head(head));
        } else if (head.isResponse()) {
            outbox.response(head.transactionId, requireNonNull(head.status));
        } else if (head.method.equals(FrameHead.REPORT)) {
            outbox.report(head, requireNonNull(head.status));
        } else {
            inbox.head(head);
        }
    }

    /** Of a SEND. The first one binds the session once it has been answered. */
    void content(FrameContent content) {
        if (!closed && isUnverified()) {
            holdUnverified(content.octets().readableBytes(), () -> content(content));
            return;
        }
        try {
            if (!closed) {
                inbox.content(content.octets(), content.end());
                bind();
            }
        } finally {
            content.octets().release();
        }
    }

    private boolean isUnverified() {
        return remote == null && localUri.secure();
    }

    private void holdUnverified(int octets, Runnable frame) {
        unverified.add(frame);
        unverifiedOctets += octets;
        if (unverifiedOctets > 2L * endpoint.limits().windowOctets()) {
            close(new Status(Status.STOP_SENDING, "the peer sent too much before its SDP answer came"));
        }
    }

    void write(OutboundFrame frame) {
        Connection current = connection;
        if (current == null) {
            frame.release();
        } else {
            current.write(this, frame);
        }
    }

    /** False if the connection is shared, and so is read regardless. */
    boolean pauseReading(boolean paused) {
        Connection current = connection;
        Remote agreed = remote;
        if (paused && agreed != null && agreed.isShared()) {
            return false;
        }
        if (paused != readingPaused && current != null) {
            readingPaused = paused;
            current.pauseReading(this, paused);
        }
        return true;
    }

    /** Of our requests: our URI, and then the path that we relay for. */
    String fromPath() {
        return fromPath;
    }

    String nextTransactionId() {
        return transactionPrefix + Long.toString(transactions++, Character.MAX_RADIX);
    }

    /** For a body that holds the end-line of the next ID: it may hold those of the following ones too. */
    String unpredictableTransactionId() {
        transactionPrefix = RandomId.of(TRANSACTION_PREFIX_LENGTH);
        return nextTransactionId();
    }

    SessionListener listener() {
        return listener;
    }

    /** Leaves out most of the session ID, which is a secret. */
    @Override
    public String toString() {
        return "MSRP session " + localUri.sessionId().substring(0, 4);
    }
}
