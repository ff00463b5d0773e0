package org.mcxplane.media.cluster;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor.DiscardPolicy;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import org.infinispan.manager.DefaultCacheManager;
import org.jgroups.JChannel;
import org.jspecify.annotations.Nullable;
import org.mcxplane.media.settings.Catalogue;
import org.mcxplane.media.settings.ClusterSettings;
import org.mcxplane.media.settings.Settings;
import org.mcxplane.media.threads.Threads;
import org.mcxplane.protocols.tls.Credentials;

/** This node's part in the cluster: its embedded Infinispan, and its direct link to the other nodes. */
public final class Cluster implements AutoCloseable {
    private static final int STOP_SECONDS = 5;

    private final Deque<Runnable> stops = new ArrayDeque<>();
    private final ExecutorService events = new ThreadPoolExecutor(
            1,
            1,
            0,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            Threads.named("mcx-cluster-events"),
            new DiscardPolicy());
    private final Exchanges exchanges = new Exchanges();
    private final Members members;
    private final @Nullable JChannel channel;
    private final Leases leases;
    private final Tables tables;
    private final PendingWrites pending = new PendingWrites();
    private final Bindings bindings;
    private final Affiliations affiliations;
    private final Agreements agreements;
    private final Blobs blobs;
    private final StoredSettings settings;

    private Cluster(Settings given, InstantSource clock, Optional<Credentials> key) throws IOException {
        InetSocketAddress own = ClusterSettings.own(given);
        List<InetSocketAddress> listed = key.flatMap(any -> given.get(ClusterSettings.MEMBERS))
                .map(ClusterSettings.Addresses::all)
                .orElse(List.of(own));
        members = new Members(
                new Member(ClusterSettings.name(own), ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now())),
                listed.stream().map(ClusterSettings::name).toList(),
                events);
        leases = new Leases(members, exchanges, given.get(ClusterSettings.LEASE_TIME), System::nanoTime, events);
        Descriptor file = Descriptor.of(given, Catalogue.CLUSTER_CONFIGURATION);
        channel = members.isAlone() ? null : Channels.open(given, listed, key.orElseThrow());
        try {
            DefaultCacheManager caches = join(file, given);
            tables = new Tables(caches.getCache(Caches.ROWS), members, given, clock, events);
            stops.push(tables::close);
            bindings = new Bindings(this, clock, events);
            affiliations = new Affiliations(this, bindings, events);
            DurableCache disk = new DurableCache(caches.getCache(Caches.DURABLE));
            agreements = new Agreements(this, new Registers(disk, events));
            stops.push(agreements::close);
            blobs = new Blobs(this, disk, clock);
            settings = new StoredSettings(this, disk, Caches.stateFolder(given));
            if (channel != null) {
                agreements.start(channel.getView().size());
            }
        } catch (IOException | RuntimeException e) {
            close();
            throw file.fault(e);
        }
    }

    /**
     * Joins the listed members that run, and does not wait for the others.
     *
     * @throws IOException if the configuration is missing or wrong
     */
    public static Cluster start(Settings settings, InstantSource clock) throws IOException {
        return new Cluster(settings, clock, ClusterSettings.credentials(settings));
    }

    /** Only to read what this node has stored: it joins no other, whatever the settings say. */
    public static Cluster startApart(Settings settings, InstantSource clock) throws IOException {
        return new Cluster(settings, clock, Optional.empty());
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A failure is logged.
    private DefaultCacheManager join(Descriptor file, Settings given) {
        if (channel != null) {
            stops.push(channel::close);
        }
        DefaultCacheManager caches = Caches.start(file, given, members.self(), channel);
        stops.push(caches::stop);
        if (channel != null) {
            Link link = Link.over(channel, members, exchanges);
            stops.push(link::close);
            ScheduledExecutorService timer =
                    Executors.newSingleThreadScheduledExecutor(Threads.named("mcx-cluster-timer"));
            stops.push(timer::shutdownNow);
            Map.<Runnable, Duration>of(link::greet, Link.GREETING_INTERVAL, leases::renew, leases.interval())
                    .forEach((step, interval) -> timer.scheduleWithFixedDelay(
                            () -> Threads.guarded("a timer", step), 0, interval.toNanos(), TimeUnit.NANOSECONDS));
        }
        return caches;
    }

    public Members members() {
        return members;
    }

    public Leases leases() {
        return leases;
    }

    /** Its rows outlive their writer. Open each name once. */
    public <V> Table<V> table(String name, Codec<V> codec) {
        return tables.open(name, codec, Table.Absence.CHANGES_NOTHING);
    }

    /**
     * For rows that describe their writer's own work. The other nodes forget them when it has restarted, or has been absent
     * for {@code cluster.orphan-time}; they come back if it was only cut off.
     */
    public <V> Table<V> ownTable(String name, Codec<V> codec) {
        return tables.open(name, codec, Table.Absence.ENDS_IT);
    }

    /** While its writer is absent, a row counts past its expiry, for at most {@code cluster.healing-time}. */
    public <V> Table<V> renewedTable(String name, Codec<V> codec) {
        return tables.open(name, codec, Table.Absence.PUTS_OFF_EXPIRY);
    }

    /** Of all tables together, with the removed ones that are still remembered. */
    public int rowCount() {
        return tables.size();
    }

    /** Durable, and changed only with a majority. */
    public <V> Agreed<V> agreed(String name, Codec<V> codec) {
        return agreements.open(name, codec);
    }

    public Blobs blobs() {
        return blobs;
    }

    /** @param handler must not block. Its answer to a notice is not used */
    public <Q, A> Exchange<Q, A> exchange(
            String name, Codec<Q> questions, Codec<A> answers, BiFunction<Member, Q, CompletionStage<A>> handler) {
        Exchange<Q, A> exchange = new Exchange<>(name, questions, answers, handler, members, exchanges);
        exchanges.add(name, exchange);
        return exchange;
    }

    public PendingWrites pending() {
        return pending;
    }

    public Bindings bindings() {
        return bindings;
    }

    public Affiliations affiliations() {
        return affiliations;
    }

    public StoredSettings settings() {
        return settings;
    }

    /** Null in a cluster of one. */
    @Nullable
    JChannel channel() {
        return channel;
    }

    /** A second call does nothing. */
    @Override
    public synchronized void close() {
        leases.close();
        events.shutdown();
        try {
            // A listener that is under way still reads the caches.
            events.awaitTermination(STOP_SECONDS, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        while (!stops.isEmpty()) {
            Threads.guarded("the stop", stops.pop());
        }
    }
}
