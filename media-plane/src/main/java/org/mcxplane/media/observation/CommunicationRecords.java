package org.mcxplane.media.observation;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.mcxplane.media.cluster.Cluster;
import org.mcxplane.media.cluster.Member;
import org.mcxplane.media.cluster.Members;
import org.mcxplane.media.cluster.Table;
import org.mcxplane.media.settings.ClusterSettings;
import org.mcxplane.media.settings.OperationSettings;
import org.mcxplane.media.settings.Settings;
import org.mcxplane.media.threads.Threads;
import org.mcxplane.protocols.count.Recent;
import org.mcxplane.protocols.mcdata.McdataId;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The records of the cluster's live communications and their legs, by which those of a dead node are still known. This
 * node's are written by a sweep, so that no event loop does it, and a communication that is over in a moment costs nothing.
 */
final class CommunicationRecords implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(CommunicationRecords.class);
    private static final int SWEEP_MILLIS = 500;

    /** So many of a node's communications are not counted again, if it comes back and then dies. */
    private static final int LOSSES_REMEMBERED = 100_000;

    private final Observation observation;
    private final Members members;
    private final Table<CommunicationRecord> table;
    private final Duration orphanTime;
    private final Runnable stopListening;
    private final ScheduledExecutorService thread =
            Executors.newSingleThreadScheduledExecutor(Threads.named("mcx-records"));
    private final Map<UUID, CommunicationRecord> written = new HashMap<>();
    private final Latest<CommunicationRecord> lost;
    private final Recent<UUID, Member> reaped = new Recent<>(LOSSES_REMEMBERED);

    @SuppressWarnings("FutureReturnValueIgnored") // It runs until it is closed.
    CommunicationRecords(Settings settings, Cluster cluster, Observation observation) {
        this.observation = observation;
        members = cluster.members();
        table = cluster.ownTable("communications", ObservationSchema.RECORD);
        orphanTime = settings.get(ClusterSettings.ORPHAN_TIME);
        lost = new Latest<>(() -> settings.get(OperationSettings.OBSERVATION_ENDED));
        stopListening = table.onChange(change -> change.before()
                .filter(last -> last.isLive() && change.after().isEmpty())
                .ifPresent(this::reap));
        if (!members.isAlone()) {
            thread.scheduleWithFixedDelay(
                    () -> Threads.guarded("the list of communications", this::sweep),
                    SWEEP_MILLIS,
                    SWEEP_MILLIS,
                    TimeUnit.MILLISECONDS);
        }
    }

    /** Those that no node can be asked about: the live ones of all but these nodes, and the latest that were lost. */
    Stream<CommunicationRecord> beyond(Set<Member> answering) {
        Stream<CommunicationRecord> unreachable = table.rows().stream()
                .map(Table.Row::value)
                .filter(known -> known.isLive() && !answering.contains(known.node()))
                .map(CommunicationRecord::unreachable);
        return Stream.concat(unreachable, lost.stream());
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Nobody waits for a record.
    private synchronized void sweep() {
        Set<UUID> over = new HashSet<>(written.keySet());
        for (Trace trace : observation.live()) {
            Trace.Usage now = trace.usage();
            CommunicationRecord last = written.get(trace.id);
            if (now.summary().state() == Summary.State.LIVE) {
                over.remove(trace.id);
                if (last == null || !states(last.legs()).equals(states(now.legs()))) {
                    CommunicationRecord next = new CommunicationRecord(members.self(), now.summary(), now.legs());
                    written.put(trace.id, next);
                    table.put(key(trace.id), next);
                }
            }
        }
        // A removal would look like a reaping. It outlasts the record of a dead node whose tunnel this one adopted.
        Instant forgotten = Instant.now().plus(orphanTime.multipliedBy(2));
        over.forEach(id -> table.put(key(id), requireNonNull(written.remove(id)).ended(), forgotten));
    }

    private static Map<McdataId, String> states(List<LegView> legs) {
        return legs.stream().collect(Collectors.toMap(LegView::user, LegView::state));
    }

    private String key(UUID id) {
        return id + "/" + members.self().name() + '/' + members.self().start();
    }

    /** Every node forgets the record. A minority is more likely cut off than the last one standing, and counts nothing. */
    private void reap(CommunicationRecord orphan) {
        Summary summary = orphan.summary();
        Set<Member> present = members.present();
        boolean adopted = table.withPrefix(summary.id() + "/").values().stream()
                .anyMatch(other -> present.contains(other.node())
                        && other.summary().started().isAfter(summary.started()));
        if (adopted
                || reaped.get(summary.id()) != null
                || 2 * present.size() < members.listed().size()) {
            return;
        }
        reaped.put(summary.id(), orphan.node());
        lost.add(orphan.lost(Instant.now()));
        // The oldest is the likeliest to have had the record.
        Optional<Member> counting =
                present.stream().min(Comparator.comparingLong(Member::start).thenComparing(Member::name));
        if (counting.equals(Optional.of(members.self()))) {
            observation.counters().increment(TrafficCounter.COMMUNICATIONS_LOST);
            LOG.warn(
                    "Communication {} was lost with the node {}: {} from {} to {}, with {} legs",
                    summary.id(),
                    orphan.node(),
                    summary.kind(),
                    summary.originator().orElse(null),
                    summary.target().orElse(null),
                    summary.legs());
        }
    }

    /** Call it when this node's communications have ended, so that the others do not take them for lost. */
    @Override
    public void close() {
        stopListening.run();
        thread.shutdown();
        if (!members.isAlone()) {
            sweep();
        }
    }
}
