package org.mcxplane.protocols.msrp;

import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A URI that serves one session after another, as that of a pre-established session does (TS 24.582 12). Its peer may
 * open a connection for each, or keep one: it may bind between sessions, and the end of a session leaves its connection
 * open. Thread-safe.
 */
public final class Reservation implements AutoCloseable {
    /** How long a session waits for its peer to bind, before it takes to the kept connection. */
    static final Duration PATIENCE = Duration.ofMillis(500);

    private final MsrpEndpoint endpoint;
    private final MsrpUri uri;
    private @Nullable Connection kept;
    private boolean closed;

    Reservation(MsrpEndpoint endpoint, MsrpUri uri) {
        this.endpoint = endpoint;
        this.uri = uri;
    }

    public MsrpUri uri() {
        return uri;
    }

    /** Keeps this connection in place of any other. */
    synchronized void keep(Connection connection) {
        if (!closed) {
            connection.keep(true);
            letGo();
            kept = connection;
        }
    }

    synchronized Optional<Connection> kept() {
        return Optional.ofNullable(kept);
    }

    private synchronized void letGo() {
        if (kept != null) {
            kept.keep(false);
            kept = null;
        }
    }

    /** A session that is open goes on. */
    @Override
    public synchronized void close() {
        closed = true;
        letGo();
        endpoint.forget(this);
    }
}
