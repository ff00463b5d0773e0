package org.mcxplane.protocols.msrp;

import static java.util.Objects.requireNonNull;

import io.netty.channel.EventLoop;
import java.net.InetSocketAddress;
import java.time.Duration;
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
    private String transactionPrefix = RandomId.of(TRANSACTION_PREFIX_LENGTH);
    private long transactions;
    private boolean negotiated;
    private boolean bound;
    private boolean readingPaused;

    // Set under the lock, since a connection claims the session from its own loop.
    private volatile @Nullable Connection connection;
    private volatile boolean closed;

    MsrpSession(MsrpEndpoint endpoint, EventLoop loop, MsrpUri localUri, SessionListener listener) {
        this.endpoint = endpoint;
        this.loop = loop;
        this.localUri = localUri;
        this.listener = listener;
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

    /** Takes the passive end (RFC 6135): the peer at this path connects and sends the first SEND. */
    public void await(MsrpPath remote) {
        if (negotiate(remote) && bound) {
            ready();
        }
    }

    /** Takes the active end: connects, and binds with an empty SEND. The address is resolved: no loop waits for DNS. */
    public void connect(MsrpPath remote, InetSocketAddress address) {
        if (address.isUnresolved()) {
            throw new IllegalArgumentException(address + " must be resolved first");
        }
        if (!negotiate(remote)) {
            return;
        }
        if (bound) {
            ready();
        } else if (connection == null) {
            endpoint.connect(this, address);
        }
    }

    private boolean negotiate(MsrpPath remote) {
        if (negotiated) {
            throw new IllegalStateException(this + " already has a peer");
        }
        negotiated = true;
        outbox.addressTo(remote);
        if (!closed) {
            bindTimeout.start();
        }
        return !closed;
    }

    /** Whether the session is bound and its window has room. When that comes true, the listener is told. */
    public boolean isWritable() {
        return bound && negotiated && !closed && outbox.hasRoom();
    }

    /**
     * Begins a message in a session that is bound. Several may be under way; their chunks interleave as they are
     * written.
     */
    public OutgoingMessage send(MessageHead head, SendListener sendListener) {
        if (!bound || !negotiated || closed) {
            throw new IllegalStateException(this + (closed ? " is closed" : " is not bound yet"));
        }
        return outbox.open(head, sendListener);
    }

    /**
     * Slows the peer down, or stops doing so. First its 200s are held back, which harms no other session; if it sends a
     * further window regardless, its connection is no longer read.
     */
    public void pushBack(boolean on) {
        inbox.pushBack(on);
    }

    /**
     * Ends the session, and its connection if no other session uses that (TS 24.582 8). What was written still goes
     * out, and unfinished messages end with {@code #}.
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
            last.release(this);
        }
        bindTimeout.cancel();
        outbox.failAll(cause);
        inbox.abortAll(cause);
        listener.closed(cause);
    }

    /** Closes this session and opens one with the same URI, for a peer whose path has changed (RFC 4975 8.4). */
    public MsrpSession reopen(Status cause, SessionListener newListener) {
        close(cause);
        return endpoint.open(loop, localUri, newListener);
    }

    /** From the connection's loop. Gives the refusal, or null if the session now belongs to the connection. */
    synchronized @Nullable Status claim(Connection claimant) {
        if (closed) {
            return Connection.NO_SESSION;
        }
        if (connection != null) {
            return new Status(Status.ALREADY_BOUND, "the session is bound to another connection");
        }
        connection = claimant;
        return null;
    }

    boolean isClosed() {
        return closed;
    }

    void connected() {
        outbox.writeBinding();
    }

    void bindingAnswered(Status status) {
        if (status.isSuccess()) {
            bind();
        } else {
            close(new Status(status.code(), "the peer refused to bind the connection: " + status));
        }
    }

    private void bind() {
        if (!bound && !closed) {
            bound = true;
            if (negotiated) {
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
        if (head.isResponse()) {
            outbox.response(head.transactionId, requireNonNull(head.status));
        } else if (head.method.equals(FrameHead.REPORT)) {
            outbox.report(head, requireNonNull(head.status));
        } else {
            inbox.head(head);
        }
    }

    /** Of a SEND. The first one binds the session once it has been answered. */
    void content(FrameContent content) {
        try {
            if (!closed) {
                inbox.content(content.octets(), content.end());
                bind();
            }
        } finally {
            content.octets().release();
        }
    }

    void write(OutboundFrame frame) {
        Connection current = connection;
        if (current == null) {
            frame.release();
        } else {
            current.write(frame);
        }
    }

    void pauseReading(boolean paused) {
        Connection current = connection;
        if (paused != readingPaused && current != null) {
            readingPaused = paused;
            current.pauseReading(this, paused);
        }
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
