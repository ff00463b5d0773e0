package org.mcxplane.protocols.msrp;

import io.netty.util.concurrent.EventExecutor;
import io.netty.util.concurrent.ScheduledFuture;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A timer on an event loop whose deadline can move with every frame at no cost: it is scheduled once, and on waking
 * early it sleeps for the rest. Used only on that loop.
 */
public final class Alarm {
    private final EventExecutor loop;
    private final Duration delay;
    private final Runnable action;
    private @Nullable ScheduledFuture<?> scheduled;
    private boolean running;
    private long deadline;

    public Alarm(EventExecutor loop, Duration delay, Runnable action) {
        this.loop = loop;
        this.delay = delay;
        this.action = action;
    }

    /** Runs the action after the whole delay from now, whether or not it was running. */
    public void restart() {
        running = true;
        long nanos = delay.toNanos();
        deadline = loop.ticker().nanoTime() + nanos;
        if (scheduled == null) {
            scheduled = loop.schedule(this::wake, nanos, TimeUnit.NANOSECONDS);
        }
    }

    /** Leaves a running alarm as it is. */
    public void start() {
        if (!running) {
            restart();
        }
    }

    /** Stops it cheaply, for an alarm that will soon run again. */
    public void pause() {
        running = false;
    }

    /** Stops it and lets the loop forget its owner. */
    public void cancel() {
        running = false;
        if (scheduled != null) {
            scheduled.cancel(false);
            scheduled = null;
        }
    }

    private void wake() {
        scheduled = null;
        if (!running) {
            return;
        }
        long left = deadline - loop.ticker().nanoTime();
        if (left > 0) {
            scheduled = loop.schedule(this::wake, left, TimeUnit.NANOSECONDS);
        } else {
            running = false;
            action.run();
        }
    }
}
