package org.mcxplane.media.cluster;

import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import org.infinispan.AdvancedCache;
import org.infinispan.Cache;
import org.infinispan.commons.util.CloseableIterator;
import org.infinispan.context.Flag;
import org.infinispan.notifications.Listener;
import org.infinispan.notifications.cachelistener.annotation.CacheEntryCreated;
import org.infinispan.notifications.cachelistener.annotation.CacheEntryModified;
import org.infinispan.notifications.cachelistener.annotation.TopologyChanged;
import org.infinispan.notifications.cachelistener.event.CacheEntryCreatedEvent;
import org.infinispan.notifications.cachelistener.event.CacheEntryModifiedEvent;
import org.infinispan.notifications.cachelistener.event.TopologyChangedEvent;
import org.infinispan.notifications.cachemanagerlistener.annotation.Merged;
import org.infinispan.notifications.cachemanagerlistener.event.MergeEvent;
import org.infinispan.topology.CacheTopology;
import org.mcxplane.media.cluster.Wire.StoredRow;
import org.mcxplane.media.cluster.Wire.Version;
import org.mcxplane.media.settings.ClusterSettings;
import org.mcxplane.media.settings.Settings;
import org.mcxplane.media.threads.Threads;

/**
 * Keeps each {@link Table} and the replicated cache alike. When a partition heals, Infinispan goes by one side's entries.
 * Each node then writes all its rows again, and any node that sees an older write than its own writes that back.
 */
final class Tables implements AutoCloseable {
    private static final long SWEEP_MILLIS = 500;

    /** So long after all nodes have met, each has heard of every removal. */
    private static final Duration SETTLING = Duration.ofSeconds(30);

    final Members members;
    final Executor events;
    private final AdvancedCache<String, byte[]> local;
    private final InstantSource clock;
    private final Duration orphanTime;
    private final Duration healingTime;
    private final Map<String, Table<?>> byName = new ConcurrentHashMap<>();
    private final ScheduledExecutorService thread = new ScheduledThreadPoolExecutor(
            1, Threads.named("mcx-cluster-rows"), new ThreadPoolExecutor.DiscardPolicy());
    private final RowWriter writer;
    private final AtomicLong lastStamp = new AtomicLong();
    private final AtomicBoolean merged = new AtomicBoolean();
    private final AtomicBoolean comparisonDue = new AtomicBoolean();

    /** The keys that the last sweep has taken from this node's cache. */
    private final List<String> evicted = new ArrayList<>();

    @SuppressWarnings("FutureReturnValueIgnored") // A failure is logged.
    Tables(Cache<String, byte[]> cache, Members members, Settings settings, InstantSource clock, Executor events) {
        this.members = members;
        this.clock = clock;
        this.events = events;
        orphanTime = settings.get(ClusterSettings.ORPHAN_TIME);
        healingTime = settings.get(ClusterSettings.HEALING_TIME);
        local = cache.getAdvancedCache().withFlags(Flag.CACHE_MODE_LOCAL, Flag.SKIP_LOCKING);
        writer = new RowWriter(cache, this::stored, thread);
        if (!members.isAlone()) {
            cache.addListener(new Watch(this));
            cache.getCacheManager().addListener(new Healing(() -> merged.set(true)));
        }
        thread.scheduleWithFixedDelay(
                () -> Threads.guarded("the tables", this::sweep), SWEEP_MILLIS, SWEEP_MILLIS, TimeUnit.MILLISECONDS);
    }

    /** It replaces one of the same name. */
    <V> Table<V> open(String name, Codec<V> codec, Table.Absence absence) {
        if (name.contains("/")) {
            throw new IllegalArgumentException("the name of a table has no slash: " + name);
        }
        Table<V> table = new Table<>(name, codec, absence, this);
        Table<?> replaced = byName.get(name);
        if (replaced != null) {
            // Its last writes may not have reached the cache.
            replaced.keys()
                    .forEach(key ->
                            Optional.ofNullable(replaced.stored(key)).ifPresent(row -> table.take(key, row, true)));
        }
        // Only now: an empty table would take the echo of such a write for a row that it had removed long ago.
        byName.put(name, table);
        forEachInCache((key, octets) -> {
            if (key.startsWith(name + '/')) {
                take(key, octets, true);
            }
        });
        return table;
    }

    long millis() {
        return clock.millis();
    }

    /** Of an expired row. The rows of a writer that is back come some time after it. */
    boolean mayBeRenewedElsewhere(Version version) {
        return !version.writer().equals(members.self())
                && version.expires() > millis() - healingTime.toMillis()
                && !members.isPresentFor(version.writer(), SETTLING)
                && !members.isWholeFor(SETTLING);
    }

    Version nextVersion(long expires) {
        long now = TimeUnit.MILLISECONDS.toMicros(millis());
        return new Version(lastStamp.updateAndGet(last -> Math.max(last + 1, now)), members.self(), expires);
    }

    CompletableFuture<Void> store(String table, String key) {
        CompletableFuture<Void> everywhere = writer.write(table + '/' + key);
        return members.isAlone() ? CompletableFuture.completedFuture(null) : everywhere;
    }

    /** Removed rows included, until they are forgotten. */
    int size() {
        return byName.values().stream().mapToInt(table -> table.keys().size()).sum();
    }

    private Optional<Table<?>> tableOf(String key) {
        return Optional.ofNullable(byName.get(key.substring(0, key.indexOf('/'))));
    }

    private static String within(String key) {
        return key.substring(key.indexOf('/') + 1);
    }

    private boolean isKnown(String key) {
        return tableOf(key).filter(table -> table.keys().contains(within(key))).isPresent();
    }

    private Optional<byte[]> stored(String key) {
        return tableOf(key).map(table -> table.stored(within(key))).map(Wire.ROW::encode);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Nobody waits for it.
    private void take(String key, byte[] octets, boolean atOpening) {
        tableOf(key)
                .ifPresent(table -> Threads.guarded("a row", () -> {
                    StoredRow row = Wire.ROW.decode(octets);
                    lastStamp.accumulateAndGet(row.version().stamp(), Math::max);
                    if (!table.take(within(key), row, atOpening)) {
                        writer.write(key);
                    }
                }));
    }

    private void forEachInCache(BiConsumer<String, byte[]> step) {
        try (CloseableIterator<Map.Entry<String, byte[]>> all = local.entrySet().iterator()) {
            all.forEachRemaining(entry -> step.accept(entry.getKey(), entry.getValue()));
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Nobody waits for it.
    private void sweep() {
        if (merged.get() && spansAllNodes()) {
            merged.set(false);
            byName.forEach((name, table) -> table.keys().forEach(key -> writer.write(name + '/' + key)));
        }
        if (comparisonDue.getAndSet(false)) {
            compare();
        }
        // A write just before an eviction has gone with it, and a node that joins would never get that row.
        evicted.stream().filter(this::isKnown).forEach(writer::write);
        evicted.clear();
        Duration kept = members.isAlone() ? Duration.ZERO : members.isWholeFor(SETTLING) ? SETTLING : healingTime;
        byName.forEach(
                (name, table) -> table.sweep(millis() - kept.toMillis(), member -> members.isGone(member, orphanTime))
                        .forEach(key -> evicted.add(name + '/' + key)));
        evicted.forEach(local::evict);
    }

    /** A transfer of state raises no event for its entries. */
    private void compare() {
        try {
            forEachInCache((key, octets) -> take(key, octets, false));
        } catch (RuntimeException e) {
            comparisonDue.set(true);
            throw e;
        }
    }

    /** Before this, a write would reach only its own side of a partition that has just healed. */
    private boolean spansAllNodes() {
        CacheTopology topology = local.getDistributionManager().getCacheTopology();
        return topology.getPhase() == CacheTopology.Phase.NO_REBALANCE
                && topology.getMembers().containsAll(local.getCacheManager().getMembers());
    }

    /** Gives the last writes a moment to reach the others. */
    @Override
    public void close() {
        if (!members.isAlone()) {
            writer.flush().join();
        }
        thread.shutdownNow();
    }

    /** Public only because Infinispan calls it by reflection. */
    @Listener
    public record Healing(Runnable begun) {
        @Merged
        public void merged(MergeEvent event) {
            begun.run();
        }
    }

    /** Public only because Infinispan calls it by reflection. */
    @Listener(observation = Listener.Observation.POST)
    public static final class Watch {
        private final Tables tables;

        Watch(Tables tables) {
            this.tables = tables;
        }

        @CacheEntryCreated
        public void created(CacheEntryCreatedEvent<String, byte[]> event) {
            tables.take(event.getKey(), event.getValue(), false);
        }

        @CacheEntryModified
        public void modified(CacheEntryModifiedEvent<String, byte[]> event) {
            tables.take(event.getKey(), event.getNewValue(), false);
        }

        @TopologyChanged
        public void moved(TopologyChangedEvent<String, byte[]> event) {
            tables.comparisonDue.set(true);
        }
    }
}
