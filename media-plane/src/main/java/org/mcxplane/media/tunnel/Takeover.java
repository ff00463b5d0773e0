package org.mcxplane.media.tunnel;

import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import org.mcxplane.media.cluster.Cluster;
import org.mcxplane.media.cluster.Member;
import org.mcxplane.media.cluster.Members;
import org.mcxplane.media.cluster.Table;
import org.mcxplane.media.settings.Catalogue;
import org.mcxplane.media.settings.ClusterSettings;
import org.mcxplane.media.threads.Threads;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Has each tunnel relayed by the node that has its address. It compares this node's addresses and tunnels with the
 * cluster's allocations again and again, so it does not matter in which order a node dies, an address moves or a partition
 * heals. All its steps run on one thread.
 */
final class Takeover implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Takeover.class);
    private static final int REVIEW_MILLIS = 250;

    private final Tunnels node;
    private final Members members;
    private final Table<Allocation> table;
    private final BooleanSupplier serving;
    private final ScheduledExecutorService thread = new ScheduledThreadPoolExecutor(
            1, Threads.named("mcx-tunnel-takeover"), new ThreadPoolExecutor.DiscardPolicy());

    /** Asked of the kernel once in a review. */
    private final Map<InetAddress, Boolean> addresses = new HashMap<>();

    private final Map<Member, Long> absentSince = new HashMap<>();
    private final Map<Tunnel, Long> unrelayedSince = new HashMap<>();
    private final Set<UUID> warnedOf = new HashSet<>();

    /** @param serving false once the node is on its way out */
    Takeover(Tunnels node, Cluster cluster, BooleanSupplier serving) {
        this.node = node;
        this.serving = serving;
        members = cluster.members();
        table = cluster.table("tunnels", AllocationSchema.ALLOCATION);
    }

    /** The first review comes before any INVITE, which could take a port that this node's last run has left. */
    @SuppressWarnings("FutureReturnValueIgnored") // A failure is logged.
    void start() {
        thread.scheduleWithFixedDelay(
                () -> Threads.guarded("the tunnels", this::review), 0, REVIEW_MILLIS, TimeUnit.MILLISECONDS);
        settle();
    }

    /** Tells the others at once of what offer and answer have settled. */
    void negotiated(Tunnel tunnel) {
        thread.execute(() -> Threads.guarded("the tunnels", () -> review(tunnel)));
    }

    /** The ends of an adopted tunnel cannot be told that this node stops, so it stays for the next. */
    void ended(Tunnel tunnel) {
        boolean stays = tunnel.isAdopted() && !serving.getAsBoolean();
        thread.execute(() -> Threads.guarded("the tunnels", () -> {
            unrelayedSince.remove(tunnel);
            allocation(tunnel.id()).ifPresent(stays ? this::vacate : this::remove);
        }));
    }

    Optional<Allocation> allocation(UUID id) {
        return table.get(id.toString());
    }

    private void review() {
        addresses.clear();

        node.hosts.floating().ifPresent(this::isHere);
        node.all().forEach(this::review);
        List<Allocation> all = table.rows().stream().map(Table.Row::value).toList();
        all.forEach(this::review);
        absentSince
                .keySet()
                .retainAll(all.stream()
                        .map(Allocation::home)
                        .filter(home -> !members.present().contains(home))
                        .collect(Collectors.toSet()));
        warnedOf.removeIf(id -> allocation(id).isEmpty());
        // Only now, so that no new tunnel takes the port of one that came with the address.
        node.hosts.useFloating(this::isHere);
    }

    private void review(Tunnel tunnel) {
        tunnel.allocation(members.self()).ifPresent(ours -> {
            Optional<Allocation> shared = allocation(tunnel.id());
            if (tunnel.isAdopted()) {
                shared.ifPresentOrElse(
                        known -> reviewAdopted(tunnel, ours, known),
                        () -> tunnel.release("it has ended on another node"));
            } else if (isHere(ours)) {
                tunnel.addressIsHere(true);
                unrelayedSince.remove(tunnel);
                shared.filter(known -> !known.isRelayedBy(members.self())).ifPresent(tunnel::goOnFrom);
                if (!shared.equals(Optional.of(ours))) {
                    put(ours);
                }
            } else {
                reviewAway(tunnel, ours, shared);
            }
        });
    }

    private void reviewAdopted(Tunnel tunnel, Allocation ours, Allocation shared) {
        if (!shared.isRelayedBy(members.self())) {
            letGo(tunnel, "another node has taken it, or has changed it");
        } else if (!isHere(ours)) {
            letGo(tunnel, "its address has left this node");
            put(ours.vacated());
        } else if (hasOutlivedItsDialogs(shared)) {
            tunnel.release("its session has expired, since its dialogs were on the node " + shared.home());
        } else if (!shared.equals(ours)) {
            put(ours);
        }
    }

    /** The dialogs are here and the address is not. The ports stay open, and serve again if it comes back. */
    private void reviewAway(Tunnel tunnel, Allocation ours, Optional<Allocation> shared) {
        boolean justLeft = tunnel.addressIsHere(false);
        if (shared.isEmpty() && !justLeft) {
            tunnel.release("it has ended on the node that relayed it");
        } else if (shared.isEmpty()
                || shared.get().isRelayedBy(members.self())
                || !shared.get().isNegotiatedAs(ours)) {
            put(ours.vacated());
        } else if (isRelayed(shared.get()) || !members.hasMajority()) {
            unrelayedSince.remove(tunnel);
        } else if (hasLasted(unrelayedSince, tunnel, node.settings.get(ClusterSettings.ORPHAN_TIME))) {
            tunnel.release("its address is on no node");
        }
    }

    private void review(Allocation shared) {
        if (node.has(shared.id())) {
            return;
        }
        // One of our own may come back from the other side of a partition, after its BYE.
        if (shared.home().equals(members.self()) || (hasOutlivedItsDialogs(shared) && !isRelayed(shared))) {
            remove(shared);
        } else if (!isRelayed(shared) && serving.getAsBoolean() && isHere(shared)) {
            adopt(shared);
        }
    }

    private void adopt(Allocation shared) {
        try {
            Tunnel tunnel = node.reopen(shared);
            tunnel.allocation(members.self()).ifPresent(this::put);
            warnedOf.remove(shared.id());
            node.takeovers().increment(TakeoverCounter.TUNNELS_ADOPTED);
            LOG.info("{}: adopted from {}", tunnel, shared.relay().orElse(shared.home()));
        } catch (IOException e) {
            if (warnedOf.add(shared.id())) {
                LOG.warn("Communication {} cannot be adopted yet: {}", shared.id(), e.getMessage());
            }
        }
    }

    private void letGo(Tunnel tunnel, String cause) {
        tunnel.letGo(cause);
        node.takeovers().increment(TakeoverCounter.TUNNELS_LET_GO);
    }

    private boolean isRelayed(Allocation shared) {
        return shared.relay().filter(members.present()::contains).isPresent();
    }

    /** Nobody answers the refreshes of a dead node's dialogs, so by then both ends have given up (RFC 4028 10). */
    private boolean hasOutlivedItsDialogs(Allocation shared) {
        return !members.present().contains(shared.home())
                && hasLasted(absentSince, shared.home(), node.settings.get(Catalogue.SIP_SESSION_EXPIRES));
    }

    private static <K> boolean hasLasted(Map<K, Long> since, K key, Duration time) {
        long now = System.nanoTime();
        return now - since.computeIfAbsent(key, first -> now) > time.toNanos();
    }

    private boolean isHere(Allocation tunnel) {
        return tunnel.sides().stream().allMatch(side -> isHere(side.port().getAddress()));
    }

    private boolean isHere(InetAddress address) {
        return addresses.computeIfAbsent(address, node.machine::test);
    }

    private void vacate(Allocation shared) {
        if (shared.isRelayedBy(members.self())) {
            put(shared.vacated());
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // No packet waits for the cluster.
    private void put(Allocation tunnel) {
        table.put(tunnel.id().toString(), tunnel);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // No packet waits for the cluster.
    private void remove(Allocation tunnel) {

        table.remove(tunnel.id().toString());
    }

    /** Returns when the steps that are due have run. */
    void settle() {
        CompletableFuture.runAsync(() -> {}, thread)
                .completeOnTimeout(null, Tunnels.STOP_SECONDS, TimeUnit.SECONDS)
                .join();
    }

    @Override
    public void close() {
        settle();
        thread.shutdownNow();
    }
}
