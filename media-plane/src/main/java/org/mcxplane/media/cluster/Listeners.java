package org.mcxplane.media.cluster;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Those who hear of one kind of change. The fault of one keeps no other from hearing. */
final class Listeners<T> {
    private static final Logger LOG = LoggerFactory.getLogger(Listeners.class);

    private final List<Consumer<T>> all = new CopyOnWriteArrayList<>();

    void add(Consumer<T> listener) {
        all.add(listener);
    }

    void tell(T change) {
        for (Consumer<T> listener : all) {
            try {
                listener.accept(change);
            } catch (RuntimeException e) {
                LOG.error("A listener failed at {}", change, e);
            }
        }
    }
}
