package org.mcxplane.media.cluster;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.mcxplane.media.threads.Threads;

/** Those who hear of one kind of change. The fault of one keeps no other from hearing. */
final class Listeners<T> {

    private final List<Consumer<T>> all = new CopyOnWriteArrayList<>();

    /** Returns what ends the calls. */
    Runnable add(Consumer<T> listener) {
        all.add(listener);
        return () -> all.remove(listener);
    }

    boolean isEmpty() {
        return all.isEmpty();
    }

    void tell(T change) {
        // Not the change itself, which may hold a key.
        all.forEach(listener -> Threads.guarded(listener, () -> listener.accept(change)));
    }
}
