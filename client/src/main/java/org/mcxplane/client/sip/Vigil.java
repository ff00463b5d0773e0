package org.mcxplane.client.sip;

import java.time.Duration;
import java.util.function.BooleanSupplier;
import javax.sip.message.Request;
import org.jspecify.annotations.Nullable;

/**
 * Notices a server that falls silent while we wait for it, as one does whose host has lost its power or its link. It
 * asks by OPTIONS, to which any answer will do (RFC 3261 11). It belongs to the signalling thread.
 */
final class Vigil {
    private static final Duration TICK = Duration.ofMillis(250);
    private static final Duration QUIET_TIME = Duration.ofSeconds(1);

    /** With one address, asking serves only to draw a reset from the host that it has floated to. */
    private static final Duration QUIET_TIME_ALONE = Duration.ofSeconds(5);

    private final Stack stack;
    private final Identity identity;
    private final Server server;
    private final BooleanSupplier awaited;
    private long awaitedSince = System.nanoTime();
    private @Nullable Long askedAt;

    Vigil(Stack stack, Identity identity, Server server, BooleanSupplier awaited) {
        this.stack = stack;
        this.identity = identity;
        this.server = server;
        this.awaited = awaited;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // It runs until the stack stops.
    void keep() {
        stack.after(TICK, this::keep);
        long now = System.nanoTime();
        long quiet = now - server.lastHeard();
        Servers servers = stack.servers;
        if (askedAt != null) {
            if (Math.min(quiet, now - askedAt) > servers.silence.toNanos() && servers.hasOtherThan(server)) {
                askedAt = null;
                stack.transactions.giveUp(server, SipFailure.interruption(server + " has fallen silent"));
            }
        } else if (!awaited.getAsBoolean()) {
            awaitedSince = now;
        } else if (Math.min(quiet, now - awaitedSince)
                > (servers.areSeveral() ? QUIET_TIME : QUIET_TIME_ALONE).toNanos()) {
            ask();
        }
    }

    void ask() {
        if (askedAt != null) {
            return;
        }
        askedAt = System.nanoTime();
        Identity.Series series = new Identity.Series();
        Runnable over = () -> {
            askedAt = null;
            awaitedSince = System.nanoTime();
            stack.servers.unpin(series.callId());
        };
        stack.servers.pin(series.callId(), server);
        stack.attempt(
                () -> {
                    Request options = identity.toNextHop(series);
                    stack.transactions.send(options, null, new Exchange(response -> over.run(), failure -> over.run()));
                },
                failure -> over.run());
    }
}
