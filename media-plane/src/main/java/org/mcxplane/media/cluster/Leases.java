package org.mcxplane.media.cluster;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongSupplier;
import org.mcxplane.media.cluster.Wire.LeaseRequest;
import org.mcxplane.media.cluster.Wire.LeaseVote;
import org.mcxplane.media.threads.Threads;

/**
 * Leases by majority. Each node gives its vote for a name to one candidate at a time, for the lease's length from when it
 * is asked. A candidate with a majority holds the name for somewhat less, from before it asked. So no two hold it at once,
 * if the nodes' monotonic clocks run at nearly the same rate; they need not show the same time.
 */
public final class Leases {
    private static final int RENEWALS_PER_LEASE = 8;

    /** The rest is the margin for the clocks' rates, and for a write that has begun. */
    private static final double HELD_PART = 0.9;

    private record Vote(Member candidate, long until, boolean holding) {}

    private final Members members;
    private final Duration time;
    private final LongSupplier nanoTime;
    private final Executor events;
    private final Exchange<LeaseRequest, LeaseVote> voters;
    private final Map<String, Lease> wanted = new HashMap<>();
    private final Map<String, Vote> votes = new ConcurrentHashMap<>();

    /** Votes are not stored, so those of an earlier run are waited out. */
    private final long votesFrom;

    Leases(Members members, Exchanges exchanges, Duration time, LongSupplier nanoTime, Executor events) {
        this.members = members;
        this.time = time;
        this.nanoTime = nanoTime;
        this.events = events;
        votesFrom = now() + time.toNanos();
        voters = new Exchange<>(
                "leases",
                Wire.LEASE_REQUEST,
                Wire.LEASE_VOTE,
                (from, request) -> CompletableFuture.completedFuture(new LeaseVote(vote(from, request))),
                members,
                exchanges);
        exchanges.add("leases", voters);
    }

    /**
     * Stands for a name until the result is closed. In a cluster of one it is held at once.
     *
     * @param changed runs on the thread of the cluster's events, whenever the holder has changed
     * @throws IllegalStateException if this node stands for the name already
     */
    public synchronized Lease want(String name, Runnable changed) {
        Lease lease = new Lease(this, name, changed);
        if (wanted.putIfAbsent(name, lease) != null) {
            throw new IllegalStateException("this node already stands for " + name);
        }
        if (members.isAlone()) {
            lease.heldUntil = now() + Long.MAX_VALUE / 2;
        } else {
            stand(lease);
        }
        tell(lease);
        return lease;
    }

    long now() {
        return nanoTime.getAsLong();
    }

    Duration interval() {
        return time.dividedBy(RENEWALS_PER_LEASE);
    }

    /** To be called at each {@link #interval}. */
    synchronized void renew() {
        votes.keySet().removeIf(name -> voteFor(name).isEmpty());
        for (Lease lease : wanted.values()) {
            boolean split = lease.denied && !lease.isHeld();
            lease.denied = false;
            if (split) {
                withdraw(lease);
            }
            if (!split || ThreadLocalRandom.current().nextBoolean()) {
                stand(lease);
            }
            tell(lease);
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A node that does not answer gives no vote.
    private void stand(Lease lease) {
        boolean promised = voteFor(lease.name)
                .filter(vote -> !vote.candidate().equals(members.self()))
                .isPresent();
        if (!lease.isHeld() && (promised || !members.hasMajority())) {
            return;
        }
        long until = now() + (long) (time.toNanos() * HELD_PART);
        long candidacy = lease.candidacy;
        AtomicInteger granted = new AtomicInteger();
        voters.askAll(new LeaseRequest(lease.name, time.toMillis(), lease.isHeld()), time)
                .forEach(answer -> answer.thenAccept(vote -> count(lease, candidacy, until, granted, vote)));
    }

    private synchronized void count(Lease lease, long candidacy, long until, AtomicInteger granted, LeaseVote vote) {
        if (candidacy != lease.candidacy) {
            return;
        }
        if (!vote.granted()) {
            lease.denied = true;
        } else if (granted.incrementAndGet() == members.majority()) {
            boolean held = lease.isHeld();
            Long before = lease.heldUntil;
            lease.heldUntil = before == null || until - before > 0 ? until : before;
            if (!held && lease.isHeld()) {
                // The voters learn from this who has won.
                stand(lease);
                tell(lease);
            }
        }
    }

    private synchronized boolean vote(Member candidate, LeaseRequest request) {
        Lease own = wanted.get(request.name());
        if (request.millis() > 0 && own != null && !own.isHeld() && yieldsTo(candidate, request)) {
            withdraw(own);
        }
        if (now() - votesFrom < 0
                || voteFor(request.name())
                        .filter(vote -> !vote.candidate().equals(candidate))
                        .isPresent()) {
            return false;
        }
        long until = now() + TimeUnit.MILLISECONDS.toNanos(request.millis());
        votes.put(request.name(), new Vote(candidate, until, request.holding()));
        if (own != null) {
            tell(own);
        }
        return true;
    }

    /** Two candidates who each have only their own vote would otherwise both fail. */
    private boolean yieldsTo(Member rival, LeaseRequest request) {
        return !rival.equals(members.self())
                && (request.holding() || rival.name().compareTo(members.self().name()) < 0)
                && voteFor(request.name())
                        .filter(vote -> vote.candidate().equals(members.self()))
                        .isPresent();
    }

    private void withdraw(Lease lease) {
        lease.heldUntil = null;
        lease.candidacy++;
        members.present().forEach(voter -> voters.tell(voter, new LeaseRequest(lease.name, 0, false)));
    }

    private Optional<Vote> voteFor(String name) {
        return Optional.ofNullable(votes.get(name)).filter(vote -> now() - vote.until() < 0);
    }

    Optional<Member> holder(Lease lease) {
        return lease.isHeld()
                ? Optional.of(members.self())
                : voteFor(lease.name)
                        .filter(Vote::holding)
                        .map(Vote::candidate)
                        .filter(other -> !other.equals(members.self()));
    }

    private void tell(Lease lease) {
        Optional<Member> holder = holder(lease);
        if (!holder.equals(lease.lastTold)) {
            lease.lastTold = holder;
            events.execute(() -> Threads.guarded(lease.name, lease.changed));
        }
    }

    synchronized void giveUp(Lease lease) {
        if (wanted.remove(lease.name, lease)) {
            withdraw(lease);
        }
    }

    synchronized void close() {
        List.copyOf(wanted.values()).forEach(this::giveUp);
    }
}
