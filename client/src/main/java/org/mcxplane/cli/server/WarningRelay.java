package org.mcxplane.cli.server;

import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * Passes warnings on without ever waiting: a paused terminal or an unread pipe would otherwise stall every thread of the
 * server that logs. What does not fit is left to the server's log.
 */
final class WarningRelay implements Consumer<String> {
    private static final int BACKLOG_LINES = 10_000;

    private final Consumer<String> terminal;
    private final ThreadPoolExecutor writer = new ThreadPoolExecutor(
            1,
            1,
            0,
            TimeUnit.SECONDS,
            new ArrayBlockingQueue<>(BACKLOG_LINES),
            task -> {
                Thread thread = new Thread(task, "server-warnings");
                thread.setDaemon(true);
                return thread;
            },
            new ThreadPoolExecutor.DiscardPolicy());

    WarningRelay(Consumer<String> terminal) {
        this.terminal = terminal;
    }

    @Override
    public void accept(String line) {
        writer.execute(() -> terminal.accept(line));
    }

    /** Gives the last lines a moment to be written. */
    void finish() throws InterruptedException {
        writer.shutdown();
        writer.awaitTermination(1, TimeUnit.SECONDS);
    }
}
