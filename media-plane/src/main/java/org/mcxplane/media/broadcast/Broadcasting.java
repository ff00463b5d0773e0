package org.mcxplane.media.broadcast;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.mcxplane.media.bearer.ActiveBearer;
import org.mcxplane.media.bearer.Bearers;
import org.mcxplane.media.cluster.Cluster;
import org.mcxplane.media.cluster.Exchange;
import org.mcxplane.media.cluster.Member;
import org.mcxplane.media.cluster.Members;
import org.mcxplane.media.cluster.Table;
import org.mcxplane.media.keys.Musiks;
import org.mcxplane.media.keys.SrtpSenders;
import org.mcxplane.media.listening.Listening;
import org.mcxplane.media.settings.BroadcastSettings;
import org.mcxplane.media.settings.Setting;
import org.mcxplane.media.settings.Settings;
import org.mcxplane.media.threads.Threads;
import org.mcxplane.protocols.count.Counters;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.subchannel.McService;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** This node's use of the bearers: who can be reached on which, and which groups are mapped. */
public final class Broadcasting implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Broadcasting.class);

    final Table<MappingRecord> records;
    final SrtpSenders senders;
    final Carriers carriers = new Carriers(this);
    final Exchange<Handover.Hold, Handover.Answer> holds;
    final Exchange<Handover.Data, Handover.Answer> data;
    final Exchange<Handover.Signal, Handover.Answer> signals;

    private final Members members;
    private final Census census;
    private final Runnable unwatch;
    private final Runnable unwatchKeys;
    private final Settings settings;
    private final Bearers bearers;
    private final Listening listening;
    private final Counters<BroadcastCounter> counters = new Counters<>(BroadcastCounter.class);
    private final Set<Mapping> held = ConcurrentHashMap.newKeySet();
    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(Threads.named("mcx-broadcast"));

    public Broadcasting(Settings settings, Cluster cluster, Bearers bearers, Listening listening) {
        this.settings = settings;
        this.bearers = bearers;
        this.listening = listening;
        members = cluster.members();
        senders = new SrtpSenders(cluster);
        census = new Census(cluster);
        records = cluster.table("mappings", Codecs.MAPPING);
        holds = cluster.exchange(
                "bearer-holds", Codecs.HOLD, Codecs.ANSWER, (from, hold) -> completedFuture(carriers.hold(from, hold)));
        data = cluster.exchange("bearer-data", Codecs.DATA, Codecs.ANSWER, (from, packet) -> carriers.take(packet));
        signals = cluster.exchange(
                "bearer-signals",
                Codecs.SIGNAL,
                Codecs.ANSWER,
                (from, signal) -> completedFuture(carriers.take(signal)));
        unwatch = bearers.onOwnerChange(() -> later(Duration.ZERO, () -> {
            carriers.review();
            held.forEach(Mapping::seek);
        }));
        unwatchKeys = listening.musiks().onKeys(() -> later(Duration.ZERO, carriers::review));
        later(Duration.ZERO, this::announce);
    }

    private void announce() {
        later(get(BroadcastSettings.ANNOUNCEMENT_INTERVAL), this::announce);
        carriers.announce();
    }

    Member self() {
        return members.self();
    }

    public boolean isOwner() {
        return bearers.owner().equals(Optional.of(self()));
    }

    /** Whether other nodes may have legs of the same communication. */
    public boolean isClustered() {
        return !members.isAlone();
    }

    Optional<ActiveBearer> bearer(UUID activation) {
        return bearers.active().stream()
                .filter(bearer -> bearer.activation().equals(activation))
                .findAny();
    }

    public Census census() {
        return census;
    }

    public <T> T get(Setting<T> setting) {
        return settings.get(setting);
    }

    public Bearers bearers() {
        return bearers;
    }

    public Listening listening() {
        return listening;
    }

    /** Has the MuSiK sent to a participant of a group's call who needs it, and says whether it can read the packets. */
    public boolean ensureKey(McdataId user, ActiveBearer bearer, McService service, McdataId group) {
        return !bearer.isProtected() || listening.musiks().isHeldBy(user, new Musiks.Scope(service, group));
    }

    /**
     * Maps a group, or shares its mapping. Empty if the bearers have no owner now, or if this node is the owner and the
     * bearer has not the ports or the bit rate left. Another owner answers later.
     *
     * @param changed runs on the thread of broadcast when the result has begun or ceased to be served, or has failed
     */
    public Optional<Mapping> map(ActiveBearer bearer, Need need, Runnable changed) {
        if (bearers.owner().isEmpty()) {
            return Optional.empty();
        }
        Mapping mapping = new Mapping(this, bearer, need, changed);
        synchronized (mapping) {
            mapping.seek();
            if (mapping.hasFailed()) {
                return Optional.empty();
            }
            held.add(mapping);
        }
        return Optional.of(mapping);
    }

    boolean knows(Mapping mapping) {
        return held.contains(mapping);
    }

    void forget(Mapping mapping) {
        held.remove(mapping);
    }

    /** Those in use now, by any node. */
    public List<MappingRecord> mappings(ActiveBearer bearer) {
        return List.copyOf(records.withPrefix(bearer.activation().toString()).values());
    }

    public Counters<BroadcastCounter> counters() {
        return counters;
    }

    /** What unicast would have sent beyond what went on the air. */
    public long octetsSaved() {
        return Math.max(0, counters.get(BroadcastCounter.HEARD_BYTES) - counters.get(BroadcastCounter.AIRED_BYTES));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A failure is logged.
    public void later(Duration delay, Runnable step) {
        Runnable guarded = () -> {
            try {
                step.run();
            } catch (RuntimeException e) {
                LOG.error("A timed step of broadcast failed", e);
            }
        };
        try {
            timer.schedule(guarded, delay.toNanos(), TimeUnit.NANOSECONDS);
        } catch (RejectedExecutionException stopped) {
            LOG.debug("Broadcast has stopped");
        }
    }

    @Override
    public void close() {
        unwatch.run();
        unwatchKeys.run();
        timer.shutdownNow();
        senders.close();
    }
}
