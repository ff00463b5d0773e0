package org.mcxplane.client.sip;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import javax.sip.header.RetryAfterHeader;
import javax.sip.message.Response;

/**
 * The times for which servers have asked us to keep away, by a 503 with Retry-After (RFC 3261 21.5.4), and the retries
 * that wait for them. It belongs to the signalling thread.
 */
final class Pauses {
    /** @param end by {@link System#nanoTime} */
    private record Pause(long end, SipFailure refusal) {}

    private record Waiting(Runnable retry, Future<?> timer) {}

    private final Stack stack;
    private final Servers servers;
    private final Map<Server, Pause> pauses = new HashMap<>();
    private final List<Waiting> waiting = new ArrayList<>();

    Pauses(Stack stack, Servers servers) {
        this.stack = stack;
        this.servers = servers;
    }

    void note(Server server, Response unavailable) {
        if (unavailable.getHeader(RetryAfterHeader.NAME) instanceof RetryAfterHeader header) {
            long end = System.nanoTime()
                    + Duration.ofSeconds(header.getRetryAfter()).toNanos();
            pauses.put(server, new Pause(end, SipFailure.of(unavailable)));
        }
    }

    /** The server is lost. Whoever answers at its address next has not asked for a pause. */
    void clear(Server server) {
        if (pauses.remove(server) != null) {
            List<Waiting> due = List.copyOf(waiting);
            waiting.clear();
            for (Waiting each : due) {
                if (each.timer().cancel(false)) {
                    stack.attempt(each.retry()::run, Stack::log);
                }
            }
        }
    }

    private Duration left(Server server) {
        Pause pause = pauses.get(server);
        return Duration.ofNanos(pause == null ? 0 : Math.max(0, pause.end() - System.nanoTime()));
    }

    /** The one that is likely to answer first, and of equals the current one. A suspect may keep us for its silence. */
    private Server soonest() {
        Server current = servers.current();
        Comparator<Server> byDelay = Comparator.comparing(
                server -> server.isSuspected() ? left(server).plus(servers.silence) : left(server));
        return Collections.min(servers.all, byDelay.thenComparing(server -> server != current));
    }

    /** Has new requests go to a server without a pause, if there is one. */
    void turnAway() {
        servers.turnTo(soonest());
    }

    boolean spareOtherThan(Server server) {
        return servers.all.stream()
                .filter(other -> other != server)
                .map(this::left)
                .anyMatch(Duration::isZero);
    }

    boolean isAwaited(Server server) {
        return !left(server).isZero()
                && waiting.stream().anyMatch(each -> !each.timer().isDone());
    }

    /** Runs the retry when some server has no pause. Later refusals do not put it off, or they could starve it. */
    void sitOut(Runnable retry) {
        Duration left = left(soonest());
        if (left.isZero()) {
            retry.run();
        } else {
            hold(retry, left, () -> {
                turnAway();
                retry.run();
            });
        }
    }

    /** A pause that outlasts the patience fails only at the end of that, since it may yet be cleared. */
    void sitOut(Duration patience, Runnable retry, Consumer<SipFailure> failed) {
        Server server = soonest();
        Pause pause = pauses.get(server);
        if (pause == null || left(server).isZero() || left(server).compareTo(patience) < 0) {
            sitOut(retry);
        } else {
            SipFailure cause = pause.refusal().during("the Retry-After of " + server + " outlasts the time to resume");
            hold(retry, patience, () -> failed.accept(cause));
        }
    }

    private void hold(Runnable retry, Duration time, Runnable atItsEnd) {
        waiting.removeIf(each -> each.timer().isDone());
        // The timer drops what is less than a millisecond.
        waiting.add(new Waiting(retry, stack.after(time.plusMillis(1), atItsEnd)));
    }
}
