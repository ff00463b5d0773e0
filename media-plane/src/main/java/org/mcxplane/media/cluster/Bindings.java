package org.mcxplane.media.cluster;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.infinispan.Cache;
import org.infinispan.notifications.Listener;
import org.infinispan.notifications.cachelistener.annotation.CacheEntryExpired;
import org.infinispan.notifications.cachelistener.event.CacheEntryExpiredEvent;
import org.jspecify.annotations.Nullable;
import org.mcxplane.media.cluster.StoredSchema.IdentityUser;
import org.mcxplane.media.cluster.StoredSchema.UserBindings;
import org.mcxplane.media.spi.PublicIdentity;
import org.mcxplane.protocols.mcdata.McdataId;

/** Where each user is reached. */
public final class Bindings {
    /**
     * A user's bindings were made, refreshed or removed, or the last of them has expired.
     *
     * @param newClient whether a client is bound that was not before
     */
    public record Change(McdataId user, boolean newClient) {}

    private final Cache<String, UserBindings> cache;
    private final Cache<String, IdentityUser> identities;
    private final InstantSource clock;
    private final Executor events;
    private final Listeners<Change> listeners = new Listeners<>();
    private final Listeners<McdataId> atOnce = new Listeners<>();

    Bindings(
            Cache<String, UserBindings> cache,
            Cache<String, IdentityUser> identities,
            InstantSource clock,
            Executor events) {
        this.cache = cache;
        this.identities = identities;
        this.clock = clock;
        this.events = events;
        // Infinispan tells of an expiry from within a read, where no other read should start.
        cache.addListener(new Expiry(user -> events.execute(() -> tell(new Change(user, false)))));
    }

    /** Those that have not expired, in the order that they were stored in. */
    public List<Binding> of(McdataId user) {
        return live(cache.get(user.uri()));
    }

    /** Those who have a binding. */
    public List<McdataId> users() {
        return List.copyOf(cache.keySet()).stream().map(McdataId::new).toList();
    }

    /** The user who was last bound to the identity, if that binding still holds. */
    public Optional<McdataId> userOf(PublicIdentity identity) {
        return Optional.ofNullable(identities.get(identity.uri()))
                .map(IdentityUser::user)
                .filter(user ->
                        of(user).stream().anyMatch(binding -> binding.identity().equals(identity)));
    }

    /**
     * Changes a user's bindings in one step.
     *
     * @param change may run more than once; if it throws, nothing changes
     * @return the new bindings
     */
    public List<Binding> update(McdataId user, UnaryOperator<List<Binding>> change) {
        while (true) {
            UserBindings stored = cache.get(user.uri());
            List<Binding> before = live(stored);
            List<Binding> after = change.apply(before);
            if (swap(user.uri(), stored, after)) {
                index(user, before, after);
                tell(new Change(
                        user, after.stream().anyMatch(now -> before.stream().noneMatch(now::isSameClient))));
                return after;
            }
        }
    }

    /** Tells of each change, soon after it and in order, on one thread. */
    public void onChange(Consumer<Change> listener) {
        listeners.add(listener);
    }

    /** Tells of each change on the thread that has made it. */
    void onUpdate(Consumer<McdataId> listener) {
        atOnce.add(listener);
    }

    private void tell(Change change) {
        atOnce.tell(change.user());
        events.execute(() -> listeners.tell(change));
    }

    private boolean swap(String key, @Nullable UserBindings before, List<Binding> bindings) {
        if (bindings.isEmpty()) {
            return before == null || cache.remove(key, before);
        }
        UserBindings after = new UserBindings(bindings);
        return before == null
                ? cache.putIfAbsent(key, after, lifespan(bindings), MILLISECONDS) == null
                : cache.replace(key, before, after, lifespan(bindings), MILLISECONDS);
    }

    /** An entry that is left over does no harm, since {@link #userOf} checks it, and there is one for each identity. */
    private void index(McdataId user, List<Binding> before, List<Binding> after) {
        after.stream()
                .filter(binding -> !before.contains(binding))
                .forEach(binding -> identities.put(
                        binding.identity().uri(), new IdentityUser(user), lifespan(after), MILLISECONDS));
    }

    private long lifespan(List<Binding> bindings) {
        long last = bindings.stream()
                .mapToLong(binding -> binding.expires().toEpochMilli())
                .max()
                .orElseThrow();
        return Math.max(1, last - clock.millis());
    }

    private List<Binding> live(@Nullable UserBindings stored) {
        return stored == null
                ? List.of()
                : stored.bindings().stream()
                        .filter(binding -> binding.expires().isAfter(clock.instant()))
                        .toList();
    }

    /** Public only because Infinispan calls it by reflection. */
    @Listener
    public record Expiry(Consumer<McdataId> expired) {
        @CacheEntryExpired
        public void entryExpired(CacheEntryExpiredEvent<String, ?> event) {
            expired.accept(new McdataId(event.getKey()));
        }
    }
}
