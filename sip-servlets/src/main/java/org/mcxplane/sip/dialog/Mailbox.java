package org.mcxplane.sip.dialog;

import java.io.IOException;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs the steps of one communication one at a time and in order, without a lock. The thread that finds it idle runs
 * the steps, and any other only leaves its own. So no thread ever waits here while it holds a container's session lock,
 * and no step is entered from within another.
 */
public final class Mailbox {
    /** A step may send, and so may fail. */
    public interface Step {
        void run() throws IOException;
    }

    private final Queue<Step> steps = new ConcurrentLinkedQueue<>();
    private final AtomicInteger waiting = new AtomicInteger();
    private final ScheduledExecutorService clock;
    private final Consumer<Exception> failed;

    /** @param failed is told of a step that threw, before the next one runs; it must not throw */
    public Mailbox(ScheduledExecutorService clock, Consumer<Exception> failed) {
        this.clock = clock;
        this.failed = failed;
    }

    public void post(Step step) {
        steps.add(step);
        if (waiting.getAndIncrement() > 0) {
            return;
        }
        do {
            try {
                steps.remove().run();
            } catch (IOException | RuntimeException e) {
                failed.accept(e);
            }
        } while (waiting.decrementAndGet() > 0);
    }

    public Timer newTimer() {
        return new Timer();
    }

    /** Posts a step later. Use it from steps only; a cancelled step never runs, even if it was due. */
    public final class Timer {
        private @Nullable Future<?> pending;
        private int generation;

        private Timer() {}

        /** Replaces what was set before. */
        public void set(Duration delay, Step step) {
            cancel();
            int current = generation;
            pending = clock.schedule(() -> fire(current, step), delay.toMillis(), TimeUnit.MILLISECONDS);
        }

        private void fire(int ofGeneration, Step step) {
            post(() -> {
                if (generation == ofGeneration) {
                    step.run();
                }
            });
        }

        public void cancel() {
            generation++;
            if (pending != null) {
                pending.cancel(false);
                pending = null;
            }
        }
    }
}
