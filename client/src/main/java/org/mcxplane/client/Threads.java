package org.mcxplane.client;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionHandler;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The threads of a client beside those of SIP and MSRP. */
final class Threads {
    private static final Logger LOG = LoggerFactory.getLogger(Threads.class);

    /** After the close, so that every future still completes. */
    private static final RejectedExecutionHandler IN_CALLER = (task, closed) -> task.run();

    private final ThreadLocal<Boolean> inHandler = ThreadLocal.withInitial(() -> false);
    private final ThreadPoolExecutor handlers = new ThreadPoolExecutor(
            1,
            1,
            0,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            new DefaultThreadFactory("mcx-handler", true),
            IN_CALLER);
    private final ThreadPoolExecutor workers = new ThreadPoolExecutor(
            0,
            Integer.MAX_VALUE,
            30,
            TimeUnit.SECONDS,
            new SynchronousQueue<>(),
            new DefaultThreadFactory("mcx-worker", true),
            IN_CALLER);
    private final ScheduledThreadPoolExecutor timer = new ScheduledThreadPoolExecutor(
            1, new DefaultThreadFactory("mcx-timer", true), new ThreadPoolExecutor.DiscardPolicy());

    Threads() {
        timer.setRemoveOnCancelPolicy(true);
    }

    /** Waits for the future, but no longer than this. An interrupt ends the wait, and stays set. */
    static void await(CompletableFuture<?> future, Duration limit) {
        try {
            future.get(limit.toMillis(), TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (ExecutionException | TimeoutException e) {
            LOG.debug("Stopped waiting", e);
        }
    }

    /** The value of a future that fails only with an {@link McdataException}. */
    static <T> T result(CompletableFuture<T> future) throws McdataException, InterruptedException {
        try {
            return future.get();
        } catch (ExecutionException e) {
            if (e.getCause() instanceof McdataException failure) {
                throw failure;
            }
            throw new IllegalStateException(e);
        }
    }

    /** Runs the application's code, after all that was handed in before. */
    void handle(Runnable handler) {
        handlers.execute(() -> {
            inHandler.set(true);
            try {
                logged(handler);
            } finally {
                inHandler.remove();
            }
        });
    }

    boolean isInHandler() {
        return inHandler.get();
    }

    /** Completes when the handlers that are waiting now have run. */
    CompletableFuture<?> handled() {
        return CompletableFuture.runAsync(() -> {}, handlers);
    }

    /** Runs what may block. */
    void work(Runnable task) {
        workers.execute(() -> logged(task));
    }

    /** Runs what does not block, later. Returns the way to call it off. */
    Runnable after(Duration delay, Runnable task) {
        Future<?> scheduled = timer.schedule(() -> logged(task), delay.toMillis(), TimeUnit.MILLISECONDS);
        return () -> scheduled.cancel(false);
    }

    private static void logged(Runnable task) {
        try {
            task.run();
        } catch (RuntimeException e) {
            LOG.error("A task of the MCData client failed", e);
        }
    }

    void close(Duration limit) {
        timer.shutdownNow();
        for (ThreadPoolExecutor pool : List.of(workers, handlers)) {
            pool.shutdown();
            try {
                if (!pool.awaitTermination(limit.toMillis(), TimeUnit.MILLISECONDS)) {
                    pool.shutdownNow();
                }
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
        }
    }
}
