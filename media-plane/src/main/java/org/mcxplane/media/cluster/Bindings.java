package org.mcxplane.media.cluster;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.time.InstantSource;
import java.util.List;
import java.util.function.UnaryOperator;
import org.infinispan.Cache;
import org.jspecify.annotations.Nullable;
import org.mcxplane.media.cluster.StoredSchema.UserBindings;
import org.mcxplane.protocols.mcdata.McdataId;

/** Where each user is reached. */
public final class Bindings {
    private final Cache<String, UserBindings> cache;
    private final InstantSource clock;

    Bindings(Cache<String, UserBindings> cache, InstantSource clock) {
        this.cache = cache;
        this.clock = clock;
    }

    /** Those that have not expired, in the order that they were stored in. */
    public List<Binding> of(McdataId user) {
        return live(cache.get(user.uri()));
    }

    /**
     * Changes a user's bindings in one step.
     *
     * @param change may run more than once; if it throws, nothing changes
     * @return the new bindings
     */
    public List<Binding> update(McdataId user, UnaryOperator<List<Binding>> change) {
        while (true) {
            UserBindings before = cache.get(user.uri());
            List<Binding> after = change.apply(live(before));
            if (swap(user.uri(), before, after)) {
                return after;
            }
        }
    }

    private boolean swap(String key, @Nullable UserBindings before, List<Binding> bindings) {
        if (bindings.isEmpty()) {
            return before == null || cache.remove(key, before);
        }
        UserBindings after = new UserBindings(bindings);
        long last = bindings.stream()
                .mapToLong(binding -> binding.expires().toEpochMilli())
                .max()
                .orElseThrow();
        long lifespan = Math.max(1, last - clock.millis());
        return before == null
                ? cache.putIfAbsent(key, after, lifespan, MILLISECONDS) == null
                : cache.replace(key, before, after, lifespan, MILLISECONDS);
    }

    private List<Binding> live(@Nullable UserBindings stored) {
        return stored == null
                ? List.of()
                : stored.bindings().stream()
                        .filter(binding -> binding.expires().isAfter(clock.instant()))
                        .toList();
    }
}
