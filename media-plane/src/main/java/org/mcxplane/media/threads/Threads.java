package org.mcxplane.media.threads;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Pools for the work that must not block an event loop. */
public final class Threads {
    private static final Logger LOG = LoggerFactory.getLogger(Threads.class);
    private static final int IDLE_SECONDS = 60;

    private Threads() {}

    /** Daemon threads that see the application's classes, whoever caused them to start. */
    public static ThreadFactory named(String name) {
        ThreadFactory numbered = new DefaultThreadFactory(name, true);
        return task -> {
            Thread thread = numbered.newThread(task);
            thread.setContextClassLoader(Threads.class.getClassLoader());
            return thread;
        };
    }

    /** Logs a fault, which an executor would keep to itself, and for which it would end a periodic task. */
    public static void guarded(Object subject, Runnable step) {
        try {
            step.run();
        } catch (RuntimeException e) {
            LOG.error("A step failed at {}", subject, e);
        }
    }

    /** Its threads come and go with the load. */
    public static ExecutorService pool(String name, int threads) {
        ThreadPoolExecutor pool = new ThreadPoolExecutor(
                threads, threads, IDLE_SECONDS, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), named(name));
        pool.allowCoreThreadTimeOut(true);
        return pool;
    }
}
