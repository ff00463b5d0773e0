package org.mcxplane.media.observation;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Queue;
import java.util.function.IntSupplier;
import java.util.stream.Stream;

/** The latest of what was added. A reader works on a copy, so a writer waits for no more than the copying. */
final class Latest<T> {
    private final Queue<T> items = new ArrayDeque<>(0);
    private final IntSupplier capacity;

    Latest(IntSupplier capacity) {
        this.capacity = capacity;
    }

    synchronized void add(T item) {
        items.add(item);
        for (int limit = capacity.getAsInt(); items.size() > limit; ) {
            items.remove();
        }
    }

    /** The oldest first. */
    synchronized Stream<T> stream() {
        return new ArrayList<>(items).stream();
    }
}
