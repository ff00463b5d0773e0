package org.mcxplane.media.distribution;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.msrp.IncomingMessage;
import org.mcxplane.protocols.msrp.MessageHead;
import org.mcxplane.protocols.msrp.MessageSink;
import org.mcxplane.protocols.msrp.Status;
import org.mcxplane.protocols.sds.Undelivered;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One message on its way from its sender to all its recipients. */
final class Message implements MessageSink {
    private static final Logger LOG = LoggerFactory.getLogger(Message.class);

    /** Up to this size a group's messages go out in batches. A larger one is not worth holding in memory for that. */
    private static final int MAX_BATCHED = 16 * 1024;

    private enum State {
        /** Nothing of it has been offered to a recipient. */
        NEW,
        ARRIVING,
        COMPLETE,
        ABANDONED
    }

    final MessageStore store;
    final Replies replies;
    private final Communication communication;
    private final Leg sender;
    private final IncomingMessage incoming;
    private final @Nullable Opening opening;
    private MessageHead head;
    private @Nullable MessageHead confirmedHead;
    private State state = State.NEW;
    private @Nullable Admission admission;
    private @Nullable MessageIds ids;
    private List<Delivery> deliveries = List.of();
    private int unsettled;
    private boolean headAdmitted;
    private boolean asksForDisposition;
    private Optional<String> after = Optional.empty();

    Message(Communication communication, Leg sender, IncomingMessage incoming, Admission admission) {
        this.communication = communication;
        this.sender = sender;
        this.incoming = incoming;
        this.admission = admission;
        opening = sender.protection()
                .hopFor(incoming.head())
                .map(hop -> new Opening(this, hop, communication.distribution.limits.maxFramingOctets()))
                .orElse(null);
        head = opening == null ? incoming.head() : incoming.head().withUnknownSize();
        store = new MessageStore(communication, this);
        replies = communication.relaysRepliesTo(sender)
                ? new RelayedReplies(this, incoming)
                : new OwnReplies(this, incoming);
    }

    /** Takes the sender's octets. */
    MessageSink sink() {
        return opening == null ? this : opening;
    }

    /** How many of the sender's octets are answered when this many of the store's are. */
    long asReceived(long octets) {
        return opening == null ? octets : opening.answered(octets);
    }

    MessageHead head() {
        return head;
    }

    /** A relay answers 200 before the recipient has anything, so only a success REPORT shows delivery through one. */
    MessageHead headFor(Leg recipient) {
        if (!recipient.isBehindRelay() || hasRelayedReplies()) {
            return head;
        }
        confirmedHead = confirmedHead == null ? head.withSuccessReport() : confirmedHead;
        return confirmedHead;
    }

    boolean hasRelayedReplies() {
        return replies instanceof RelayedReplies;
    }

    Leg sender() {
        return sender;
    }

    boolean isComplete() {
        return state == State.COMPLETE;
    }

    /** Whether there is something to send from here on: octets, or only the end. */
    boolean hasMoreAt(long offset) {
        return offset < store.size() || (offset == store.size() && isComplete());
    }

    /** As far as it is known, else 0. */
    long expectedSize() {
        long offered =
                communication.plan.file().map(file -> file.size().orElse(0)).orElse(0L);
        return Math.max(offered, head.size());
    }

    /** The Message-ID of the last message that was whole when this one began. */
    Optional<String> after() {
        return after;
    }

    /** Whether a recipient that has it must say so unprompted. */
    boolean asksForProof() {
        return asksForDisposition || head.successReport();
    }

    /** By the Message ID of its MCData signalling. */
    boolean isOrBelongsTo(UUID messageId) {
        return ids != null && ids.messageId().equals(messageId);
    }

    @Override
    public void content(ByteBuf octets, boolean last) {
        Admission checks = requireNonNull(admission);
        if (state == State.NEW && !octets.isReadable() && !(last && checks.takesEmptyMessage(head))) {
            if (last) {
                incoming.accept();
                abandon();
            }
            return;
        }
        if (!admitHead()) {
            return;
        }
        Status refusal = checks.check(octets, last);
        ids = checks.ids();
        asksForDisposition = checks.asksForDisposition();
        if (refusal == null) {
            refusal = communication.refusalOfMore(octets.readableBytes());
        }
        if (refusal == null && state == State.NEW) {
            refusal = begin();
        }
        if (refusal != null) {
            refuse(refusal);
        } else if (unsettled == 0) {
            refuse(replies.nobodyLeft());
        } else {
            distribute(octets, last);
        }
    }

    /** False if the message has been refused for what its head says. */
    boolean admitHead() {
        Status refusal = headAdmitted ? null : requireNonNull(admission).checkHead(incoming.head());
        headAdmitted = refusal == null;
        if (refusal != null) {
            refuse(refusal);
        }
        return headAdmitted;
    }

    private @Nullable Status begin() {
        Status refusal = communication.messages.refusalOfNew(sender);
        if (refusal != null) {
            return refusal;
        }
        head = communication.messages.begun(this);
        after = communication.messages.lastWhole();
        List<Leg> recipients = communication.recipientsOf(sender, head.isResent());
        deliveries = new ArrayList<>(recipients.size());
        for (Leg recipient : recipients) {
            Status absence = recipient.absence();
            if (absence == null) {
                deliveries.add(new Delivery(this, recipient));
            } else {
                replies.lost(recipient.user(), absence);
            }
        }
        unsettled = deliveries.size();
        state = State.ARRIVING;
        deliveries.forEach(delivery -> delivery.recipient().owed(delivery));
        return null;
    }

    private void distribute(ByteBuf octets, boolean last) {
        sender.log.received(octets.readableBytes());
        store.append(octets, unsettled);
        if (last) {
            state = State.COMPLETE;
            admission = null;
            communication.count(DistributionCounter.MESSAGES_ACCEPTED);
            sender.log.accepted(head.messageId(), store.size(), unsettled);
            communication.messages.whole(this);
            replies.complete();
        }
        // Every lag first: a release may follow from sending, and takes the whole of its lag away.
        List<Delivery> all = deliveries;
        all.forEach(delivery -> delivery.grew(octets.readableBytes()));
        boolean inBatch =
                last && all.size() > 1 && store.size() <= MAX_BATCHED && communication.backlog.hasRoomToSpare();
        all.forEach(delivery -> delivery.offer(inBatch));
        store.keepNewest();
        sender.sender().sent(this);
    }

    @Override
    public void aborted(Status cause) {
        if (state == State.ARRIVING) {
            sender.log.aborted(head.messageId(), cause);
            LOG.info("{}: message {} from {} ended early: {}", communication, head.messageId(), sender.user(), cause);
        }
        abandon();
    }

    /** Turns down the rest of a message that is still arriving. */
    void refuse(Status status) {
        if (state != State.COMPLETE) {
            sender.log.refused(head.messageId(), status);
            incoming.refuse(status);
            abandon();
        }
    }

    private void abandon() {
        state = State.ABANDONED;
        admission = null;
        deliveries.forEach(Delivery::cancel);
        settled(false);
    }

    /** A relay lets its sender go on at the pace of its one recipient, so that a slow one does not look like a dead one. */
    void passedOn(int octets) {
        if (communication.isRelay()) {
            sender.session().easePushBack(octets);
        }
    }

    void delivered() {
        communication.count(DistributionCounter.DELIVERIES_MADE);
        settleOne();
    }

    void lost(McdataId recipient, Status cause) {
        replies.lost(recipient, cause);
        settleOne();
    }

    private void settleOne() {
        if (--unsettled > 0) {
            return;
        }
        if (state == State.ARRIVING) {
            refuse(replies.nobodyLeft());
        } else {
            settled(replies.settled());
        }
    }

    private void settled(boolean unconfirmed) {
        deliveries = List.of();
        communication.messages.settled(this);
        sender.sender().settled(this, unconfirmed);
    }

    /** Counts and logs a loss after our 200, and tells the sender by whatever way is left. */
    void tell(Status failure) {
        communication.count(DistributionCounter.DELIVERIES_LOST);
        sender.log.lost(head.messageId(), failure);
        LOG.warn("{}: message {} from {} failed: {}", communication, head.messageId(), sender.user(), failure);
        boolean reported = sender.isPresent() && incoming.reportFailure(Undelivered.passedOn(failure));
        if (ids != null && communication.owesLossNotice(this, reported)) {
            MessageIds about = ids;
            Undelivered.parse(failure)
                    .ifPresent(loss -> sender.notices.add(
                            new Loss(sender.user(), loss.recipient(), about, loss.cause()), reported));
        }
    }

    /** Whether any recipient has yet to be sent octets before this offset. */
    boolean isNeededBefore(long offset) {
        return deliveries.stream().anyMatch(delivery -> delivery.needsBefore(offset));
    }

    /**
     * Releases the recipients that need the octet at this offset, if they hold back a quicker one. False if there are
     * none: then all are about as far behind, and it is the sender that has to wait.
     */
    boolean releaseLaggards(long offset, String cause) {
        long tolerated = communication.leastLag(sender) + communication.distribution.limits.memoryOctets() / 4;
        List<Leg> laggards = deliveries.stream()
                .filter(delivery -> delivery.needsBefore(offset + 1))
                .map(Delivery::recipient)
                .filter(recipient -> recipient.queue.lagOctets() > tolerated)
                .toList();
        laggards.forEach(recipient -> recipient.overrun(cause));
        deliveries.forEach(Delivery::spoolFailed);
        return !laggards.isEmpty();
    }
}
