package org.mcxplane.cli.show;

import java.io.PrintWriter;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import org.mcxplane.client.Progress;

/** Redraws one line on a terminal. Elsewhere it prints a line for each tenth, so that a log stays short. */
public final class ProgressBar implements Progress, AutoCloseable {
    private static final int WIDTH = 30;
    private static final long REDRAW_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    private static final String[] UNITS = {"KiB", "MiB", "GiB", "TiB"};

    private final PrintWriter err;
    private final boolean terminal;
    private long drawnAt = System.nanoTime() - REDRAW_NANOS;
    private long drawnTenths;
    private boolean lineOpen;
    private boolean closed;

    public ProgressBar(PrintWriter err, boolean terminal) {
        this.err = err;
        this.terminal = terminal;
    }

    @Override
    public synchronized void moved(long octets, long total) {
        double part = total == 0 ? 1 : (double) octets / total;
        long tenths = (long) (part * 10);
        boolean due = tenths > drawnTenths || (terminal && System.nanoTime() - drawnAt >= REDRAW_NANOS);
        if (closed || !due) {
            return;
        }
        drawnAt = System.nanoTime();
        drawnTenths = tenths;
        int filled = (int) (part * WIDTH);
        String bar = String.format(
                Locale.ROOT,
                "[%s%s] %3d%% %10s of %s",
                "#".repeat(filled),
                ".".repeat(WIDTH - filled),
                (int) (part * 100),
                size(octets),
                size(total));
        lineOpen = terminal && octets < total;
        err.print((terminal ? "\r" : "") + bar + (lineOpen ? "" : System.lineSeparator()));
        err.flush();
    }

    private static String size(long octets) {
        int unit = Math.min(UNITS.length, (Long.SIZE - 1 - Long.numberOfLeadingZeros(Math.max(1, octets))) / 10);
        return unit == 0
                ? octets + " B"
                : String.format(Locale.ROOT, "%.1f %s", (double) octets / (1L << (10 * unit)), UNITS[unit - 1]);
    }

    /** Ends an unfinished line, so that an error starts on its own. */
    @Override
    public synchronized void close() {
        if (lineOpen) {
            err.println();
        }
        lineOpen = false;
        closed = true;
    }
}
