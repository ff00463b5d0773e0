package org.mcxplane.media.cluster;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import org.mcxplane.media.cluster.AgreedWire.Mark;
import org.mcxplane.media.cluster.AgreedWire.Request;
import org.mcxplane.media.cluster.AgreedWire.Step;
import org.mcxplane.media.cluster.AgreedWire.Survey;
import org.mcxplane.media.cluster.Register.Ballot;
import org.mcxplane.media.cluster.Register.Proposal;
import org.mcxplane.media.threads.Threads;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves this node's registers to the others, and catches up with theirs. */
final class Agreements implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Agreements.class);
    private static final Duration TICK = Duration.ofMillis(200);

    /** News of a choice can be lost while nobody leaves or joins. */
    private static final Duration SURVEY_INTERVAL = Duration.ofSeconds(10);

    private final ExecutorService writer = Threads.pool("mcx-cluster-disk", 1);
    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(Threads.named("mcx-cluster-catch-up"));
    private final Members members;
    private final Registers registers;
    private final Exchange<Request, Register> acceptors;
    private final Exchange<String, Survey> surveys;
    private final Proposer proposer;
    private Set<Member> surveyed = Set.of();
    private long surveyedAt;

    Agreements(Cluster cluster, Registers registers) {
        this.registers = registers;
        members = cluster.members();
        acceptors = cluster.exchange(
                "agree",
                AgreedWire.REQUEST,
                AgreedWire.REGISTER,
                (from, request) -> CompletableFuture.supplyAsync(() -> take(request), writer));
        surveys = cluster.exchange(
                "survey",
                Codec.TEXT,
                AgreedWire.SURVEY,
                (from, key) -> CompletableFuture.completedFuture(registers.after(key)));
        proposer = new Proposer(members, registers, acceptors);
    }

    private Register take(Request request) {
        try {
            return registers.take(request);
        } catch (IOException e) {
            LOG.error("This node cannot take part in a change", e);
            throw new UncheckedIOException(e.getMessage(), e);
        }
    }

    <V> Agreed<V> open(String name, Codec<V> codec) {
        return new Agreed<>(name + '/', codec, registers, proposer);
    }

    /**
     * Catches up now, and from then on.
     *
     * @param joined how many nodes the channel has found, which take a moment to greet
     */
    @SuppressWarnings("FutureReturnValueIgnored") // A failure is logged.
    void start(int joined) throws IOException {
        long end = System.nanoTime() + Link.GREETING_INTERVAL.multipliedBy(8).toNanos();
        while (members.present().size() < joined && System.nanoTime() - end < 0) {
            Quorum.pause(10);
        }
        catchUp();
        timer.scheduleWithFixedDelay(
                () -> Threads.guarded("catching up", this::catchUp),
                TICK.toMillis(),
                TICK.toMillis(),
                TimeUnit.MILLISECONDS);
    }

    private void catchUp() {
        Set<Member> present = members.present();
        if (present.equals(surveyed) && System.nanoTime() - surveyedAt < SURVEY_INTERVAL.toNanos()) {
            return;
        }
        surveyed = present;
        surveyedAt = System.nanoTime();
        Map<String, Ballot> accepted = new HashMap<>();
        for (Member node : present) {
            tried(() -> learnFrom(node, accepted));
        }
        // Whoever proposed these may have died after a majority had accepted them.
        accepted.forEach((key, ballot) -> {
            if (members.hasMajority() && isNews(key, ballot)) {
                tried(() -> proposer.update(key, UnaryOperator.identity()));
            }
        });
    }

    private interface Task {
        void run() throws IOException;
    }

    private void tried(Task task) {
        try {
            task.run();
        } catch (IOException e) {
            LOG.debug("Catching up is tried again", e);
            surveyed = Set.of();
        }
    }

    private void learnFrom(Member node, Map<String, Ballot> accepted) throws IOException {
        String last = "";
        List<Mark> marks;
        do {
            marks = Quorum.answer(surveys.ask(node, last, Quorum.PATIENCE)).marks();
            for (Mark mark : marks) {
                last = mark.key();
                if (isNews(last, mark.chosen())) {
                    Request read = new Request(Step.READ, last, Proposal.NONE);
                    Register theirs = Quorum.answer(acceptors.ask(node, read, Quorum.PATIENCE));
                    registers.take(new Request(Step.LEARN, last, theirs.chosen()));
                }
                if (isNews(last, mark.accepted())) {
                    accepted.merge(last, mark.accepted(), (one, other) -> one.isAfter(other) ? one : other);
                }
            }
        } while (!marks.isEmpty());
    }

    private boolean isNews(String key, Ballot ballot) {
        return ballot.isAfter(registers.get(key).chosen().ballot());
    }

    @Override
    public void close() {
        timer.shutdownNow();
        writer.shutdown();
        try {
            // A write that is under way still needs the cache.
            writer.awaitTermination(Quorum.PATIENCE.toSeconds(), TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
