package org.mcxplane.media.distribution;

import io.netty.channel.EventLoop;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.msrp.MessageHead;
import org.mcxplane.protocols.msrp.Status;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One standalone SDS, SDS session or file: its legs, who gets whose messages, and when each leg has done its work. */
public final class Communication {
    private static final Logger LOG = LoggerFactory.getLogger(Communication.class);

    /** How many settled messages are kept for a failure REPORT that follows its 200. */
    private static final int RECENT_MESSAGES = 256;

    final Distribution distribution;
    final Plan plan;
    final EventLoop loop;
    final Backlog backlog;
    private final UUID id = UUID.randomUUID();
    private final CommunicationEvents events;
    private final List<Leg> legs;
    private final Departures departures;
    private final Map<String, Message> underWay = new HashMap<>();
    private final Recent<String, Message> recent = new Recent<>(RECENT_MESSAGES);
    private final Set<PushBack> pushingBack = new HashSet<>();
    private final CompletableFuture<Boolean> ended = new CompletableFuture<>();
    private CompletableFuture<?> lastSignal = CompletableFuture.completedFuture(null);
    private @Nullable Message file;
    private int finishedLegs;

    Communication(Distribution distribution, Plan plan, CommunicationEvents events) {
        this.distribution = distribution;
        this.plan = plan;
        this.events = events;
        loop = distribution.endpoint.nextLoop();
        backlog = new Backlog(distribution);
        legs = Stream.concat(Stream.of(plan.originator()), plan.recipients().stream())
                .map(party -> new Leg(this, party))
                .toList();
        departures = new Departures(this);
        plan.file().ifPresent(offered -> enterInLedger(originator(), offered.ids()));
    }

    /** What the logs call it. */
    public UUID id() {
        return id;
    }

    public Leg originator() {
        return legs.get(0);
    }

    /** In the order of the plan. */
    public List<Leg> recipients() {
        return legs.subList(1, legs.size());
    }

    /** Ends every leg now. What was acknowledged and not yet delivered is reported as lost. */
    public void release(String cause) {
        execute(() -> {
            Status status = new Status(Status.NO_SUCH_SESSION, cause);
            // Losses first, while their senders can still be sent a REPORT.
            legs.forEach(leg -> leg.queue.failAll(status));
            legs.forEach(leg -> leg.release(status));
        });
    }

    CompletableFuture<Boolean> stop(String cause) {
        release(cause);
        return ended;
    }

    List<Leg> legs() {
        return legs;
    }

    boolean receives(Leg leg) {
        return !plan.service().isOneShot() || leg != originator();
    }

    /** A one-shot message is owed to everyone who was invited; in a session, only to those who are still there. */
    List<Leg> recipientsOf(Leg sender) {
        if (plan.service().isOneShot()) {
            return recipients();
        }
        List<Leg> others = new ArrayList<>(legs.size());
        for (Leg leg : legs) {
            if (leg != sender && leg.isPresent()) {
                others.add(leg);
            }
        }
        return others;
    }

    @Nullable
    Status refusalOfNewMessage(Leg sender) {
        if (plan.service().isOneShot() && sender != originator()) {
            return new Status(Status.FORBIDDEN, "only the originator sends in a standalone SDS or a file distribution");
        }
        return file == null ? null : new Status(Status.FORBIDDEN, "a file distribution carries one file");
    }

    /** How far behind the quickest of a sender's recipients is. */
    long leastLag(Leg sender) {
        return recipientsOf(sender).stream()
                .filter(Leg::isPresent)
                .mapToLong(leg -> leg.queue.lagOctets())
                .min()
                .orElse(0);
    }

    boolean hasWholeFile() {
        return file != null && file.isComplete();
    }

    /** The head that the recipients see. A Message-ID is unique only for its sender, so a second use gets a new one. */
    MessageHead begun(Message message) {
        MessageHead head = message.head();
        Message earlier = recent.get(head.messageId());
        if (underWay.containsKey(head.messageId()) || (earlier != null && earlier.sender() != message.sender())) {
            head = head.renamed();
        }
        underWay.put(head.messageId(), message);
        if (plan.file().isPresent()) {
            file = message;
        }
        return head;
    }

    void settled(Message message) {
        if (underWay.remove(message.head().messageId(), message) && message.isComplete()) {
            recent.put(message.head().messageId(), message);
        } else if (message == file) {
            file = null;
        }
    }

    void failedLate(Leg recipient, String messageId, Status status) {
        Message message = underWay.containsKey(messageId) ? underWay.get(messageId) : recent.get(messageId);
        if (message != null && message.sender() != recipient) {
            message.note(recipient.user(), status);
        } else {
            LOG.warn(
                    "{}: {} reported a failure of the unknown message {}: {}",
                    this,
                    recipient.user(),
                    messageId,
                    status);
        }
    }

    void enterInLedger(Leg sender, MessageIds ids) {
        McdataId target = plan.group()
                .orElseGet(() -> legs.get(sender == originator() ? 1 : 0).user());
        distribution
                .ledger()
                .enter(
                        sender.user(),
                        ids,
                        new MessageLedger.Entry(
                                plan.service(), target, plan.group().isPresent()));
    }

    void pushingBack(PushBack sender, boolean on) {
        if (on) {
            pushingBack.add(sender);
        } else {
            pushingBack.remove(sender);
        }
    }

    void reviewPushBack() {
        if (!pushingBack.isEmpty()) {
            List.copyOf(pushingBack).forEach(PushBack::review);
        }
    }

    void review(Leg leg) {
        departures.review(leg);
    }

    void dismissOriginator(Status cause) {
        departures.dismissOriginator(cause);
    }

    void gone(Leg leg, Status cause) {
        reviewPushBack();
        departures.gone(leg, cause);
    }

    void finished() {
        if (++finishedLegs == legs.size()) {
            // Posted, so that it follows whatever the step at hand still has to tell.
            execute(() -> {
                distribution.forget(this);
                signal(CommunicationEvents::ended);
                signal(unused -> ended.complete(true));
            });
        }
    }

    void count(DistributionCounter counter) {
        distribution.counters().increment(counter);
    }

    void signal(Consumer<CommunicationEvents> call) {
        lastSignal = lastSignal
                .thenRunAsync(() -> call.accept(events), distribution.signalling)
                .exceptionally(failure -> {
                    LOG.error("{}: the signalling plane failed", this, failure);
                    return null;
                });
    }

    /** Runs a step on the event loop. Once that has stopped there is nothing left to do. */
    void execute(Runnable step) {
        try {
            loop.execute(step);
        } catch (RejectedExecutionException stopped) {
            LOG.debug("{}: the event loop has stopped", this);
        }
    }

    /** Hands the result of disk work to the event loop; null stands for a failure, which the spool has logged. */
    @SuppressWarnings("FutureReturnValueIgnored") // The callback sees the failure.
    <T> void whenDone(CompletableFuture<T> work, Consumer<@Nullable T> then) {
        work.whenComplete((result, failure) -> execute(() -> then.accept(result)));
    }

    @Override
    public String toString() {
        return "Communication " + id;
    }
}
