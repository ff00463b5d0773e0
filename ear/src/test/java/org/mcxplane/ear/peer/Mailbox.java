package org.mcxplane.ear.peer;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

/** What has arrived and no test has taken yet. */
public final class Mailbox<T> {
    /** Only a failing test waits this long, so it is generous to a loaded machine. -Dpatience=SECONDS changes it. */
    public static final Duration PATIENCE = Duration.ofSeconds(Long.getLong("patience", 45));

    private final List<T> items = new ArrayList<>();

    public synchronized void add(T item) {
        items.add(item);
        notifyAll();
    }

    /** Takes the first item that matches, or fails the test. */
    public T await(String what, Predicate<T> wanted) {
        return poll(wanted, PATIENCE)
                .orElseThrow(() -> new AssertionError("waited in vain for " + what + "; not taken: " + items()));
    }

    public synchronized Optional<T> poll(Predicate<T> wanted, Duration patience) {
        long deadline = System.nanoTime() + patience.toNanos();
        while (true) {
            for (Iterator<T> each = items.iterator(); each.hasNext(); ) {
                T item = each.next();
                if (wanted.test(item)) {
                    each.remove();
                    return Optional.of(item);
                }
            }
            long left = deadline - System.nanoTime();
            if (left <= 0) {
                return Optional.empty();
            }
            try {
                TimeUnit.NANOSECONDS.timedWait(this, left);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new AssertionError("interrupted", e);
            }
        }
    }

    public synchronized List<T> items() {
        return List.copyOf(items);
    }
}
