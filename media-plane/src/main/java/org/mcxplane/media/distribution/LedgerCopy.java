package org.mcxplane.media.distribution;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.mcxplane.media.cluster.Cluster;
import org.mcxplane.media.cluster.Codec;
import org.mcxplane.media.cluster.Exchange;
import org.mcxplane.media.cluster.Member;
import org.mcxplane.media.cluster.Members;
import org.mcxplane.media.distribution.LedgerSchema.Lines;
import org.mcxplane.media.distribution.MessageLedger.Line;
import org.mcxplane.media.threads.Threads;
import org.mcxplane.protocols.count.Recent;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * This node's copy of the ledgers of all nodes. Each sends its news to the others in batches, and its whole copy to one
 * that has just started, so the IDs outlast a rolling restart. The outboxes belong to one thread.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Each round sends again what has not been answered.
final class LedgerCopy {
    private static final Logger LOG = LoggerFactory.getLogger(LedgerCopy.class);
    private static final int ROUND_MILLIS = 20;
    private static final Duration BATCH_TIME = Duration.ofSeconds(5);
    private static final Duration PAUSE_AFTER_FAILURE = Duration.ofMillis(250);
    private static final Duration FAREWELL_TIME = Duration.ofSeconds(2);

    /** A character takes up to three octets, and a message between nodes up to 256 KiB. */
    private static final int BATCH_CHARACTERS = 64 << 10;

    private static final int LINE_CHARACTERS_BESIDE_URIS = 120;

    private final MessageLedger own;
    private final Members members;
    private final int capacity;
    private final Recent<MessageLedger.Key, Line> lines;
    private final Exchange<Lines, byte[]> batches;
    private final ScheduledExecutorService thread =
            new ScheduledThreadPoolExecutor(1, Threads.named("mcx-ledger"), new ThreadPoolExecutor.DiscardPolicy());

    /** By name. That of an absent member is kept, since it may be only cut off. */
    private final Map<String, Outbox> outboxes = new HashMap<>();

    private boolean failing;

    LedgerCopy(MessageLedger own, Cluster cluster) {
        this.own = own;
        members = cluster.members();
        capacity = (int) Math.min(
                Integer.MAX_VALUE, (long) own.capacity * members.listed().size());
        lines = new Recent<>(capacity);
        batches = cluster.exchange("ledger-batches", LedgerSchema.LINES, Codec.OCTETS, (from, batch) -> {
            add(batch.lines());
            return CompletableFuture.completedFuture(new byte[0]);
        });
        if (!members.isAlone()) {
            own.takeNews();
            thread.scheduleWithFixedDelay(this::round, 0, ROUND_MILLIS, TimeUnit.MILLISECONDS);
        }
    }

    synchronized Optional<MessageLedger.Entry> find(MessageLedger.Key key) {
        return Optional.ofNullable(lines.get(key)).map(Line::entry);
    }

    synchronized void add(Collection<Line> more) {
        more.forEach(line -> lines.put(line.key(), line));
    }

    private synchronized List<Line> all() {
        return lines.values();
    }

    /** An exception would end the rounds for good. They come so often that only the first in a row is logged. */
    private void round() {
        try {
            shareNews();
            failing = false;
        } catch (RuntimeException e) {
            if (!failing) {
                LOG.error("The message IDs could not be copied to the other nodes", e);
            }
            failing = true;
        }
    }

    private void shareNews() {
        Collection<Line> news = own.takeNews();
        add(news);
        outboxes.values().forEach(outbox -> outbox.add(news));
        for (Member member : members.present()) {
            if (!member.equals(members.self())) {
                outboxes.compute(
                                member.name(),
                                (name, known) ->
                                        known != null && known.member.equals(member) ? known : new Outbox(member))
                        .send();
            }
        }
    }

    /** Waits briefly until the present members have all that was entered here. */
    void close() {
        CompletableFuture<Boolean> sent = new CompletableFuture<>();
        if (!members.isAlone() && !thread.isShutdown()) {
            thread.scheduleWithFixedDelay(
                    () -> {
                        round();
                        if (outboxes.values().stream().noneMatch(Outbox::isAwaited)) {
                            sent.complete(true);
                        }
                    },
                    0,
                    ROUND_MILLIS,
                    TimeUnit.MILLISECONDS);
            sent.completeOnTimeout(false, FAREWELL_TIME.toNanos(), TimeUnit.NANOSECONDS)
                    .join();
        }
        thread.shutdown();
    }

    /** What one member has yet to get. One batch is under way at a time, so a slow member fills no queue but this. */
    private final class Outbox {
        final Member member;
        private final Deque<Line> waiting = new ArrayDeque<>(all());
        private final List<Line> batch = new ArrayList<>();
        private boolean underWay;

        Outbox(Member member) {
            this.member = member;
        }

        void add(Collection<Line> news) {
            waiting.addAll(news);
            while (waiting.size() > capacity) {
                waiting.remove();
            }
        }

        boolean isAwaited() {
            return !(waiting.isEmpty() && batch.isEmpty()) && members.present().contains(member);
        }

        void send() {
            if (underWay || !isAwaited()) {
                return;
            }
            if (batch.isEmpty()) {
                fillBatch();
            }
            batches.ask(member, new Lines(List.copyOf(batch)), BATCH_TIME)
                    .whenComplete((any, fault) -> thread.schedule(
                            () -> answered(fault == null),
                            fault == null ? 0 : PAUSE_AFTER_FAILURE.toNanos(),
                            TimeUnit.NANOSECONDS));
            // Only now: if asking throws, no answer comes to reset it.
            underWay = true;
        }

        private void fillBatch() {
            int characters = 0;
            while (characters < BATCH_CHARACTERS && !waiting.isEmpty()) {
                Line line = waiting.remove();
                batch.add(line);
                characters += LINE_CHARACTERS_BESIDE_URIS
                        + line.key().sender().uri().length()
                        + line.entry().target().uri().length();
            }
        }

        private void answered(boolean taken) {
            underWay = false;
            if (taken) {
                batch.clear();
            }
            send();
        }
    }
}
