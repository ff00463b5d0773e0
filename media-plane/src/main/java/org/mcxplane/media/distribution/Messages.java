package org.mcxplane.media.distribution;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mcxplane.protocols.count.Recent;
import org.mcxplane.protocols.msrp.MessageHead;
import org.mcxplane.protocols.msrp.Status;
import org.mcxplane.protocols.sds.Undelivered;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The messages of one communication by their Message-IDs: those under way, and the latest that were settled. */
final class Messages {
    private static final Logger LOG = LoggerFactory.getLogger(Messages.class);

    private final Communication communication;
    private final Map<String, Message> underWay = new HashMap<>();
    private final SettledMessages recent = new SettledMessages();

    /** In a group, where a listener tells copies by the Message-ID, and confirms ranges under it. */
    private final Recent<String, Boolean> usedIds = new Recent<>(MessageHead.DISTINCT_IDS);

    private @Nullable String lastWhole;
    private @Nullable Message file;

    Messages(Communication communication) {
        this.communication = communication;
    }

    @Nullable
    Status refusalOfNew(Leg sender) {
        if (communication.plan.service().isOneShot() && sender != communication.originator()) {
            return new Status(Status.FORBIDDEN, "only the originator sends in a standalone SDS or a file distribution");
        }
        return file == null ? null : new Status(Status.FORBIDDEN, "a file distribution carries one file");
    }

    boolean hasWholeFile() {
        return file != null && file.isComplete();
    }

    /** The head that the recipients see. A Message-ID is unique only for its sender, so a second use gets a new one. */
    MessageHead begun(Message message) {
        MessageHead head = message.head();
        Message earlier = recent.find(head.messageId());
        if (underWay.containsKey(head.messageId())
                || usedIds.get(head.messageId()) != null
                || (earlier != null && earlier.sender() != message.sender())) {
            head = head.renamed();
        }
        underWay.put(head.messageId(), message);
        if (communication.plan.group().isPresent() && !communication.isRelay()) {
            usedIds.put(head.messageId(), true);
        }
        if (communication.plan.file().isPresent()) {
            file = message;
        }
        return head;
    }

    void whole(Message message) {
        lastWhole = message.head().messageId();
    }

    Optional<String> lastWhole() {
        return Optional.ofNullable(lastWhole);
    }

    boolean isKnown(String messageId) {
        return underWay.containsKey(messageId) || recent.find(messageId) != null;
    }

    void settled(Message message) {
        if (underWay.remove(message.head().messageId(), message) && message.isComplete()) {
            recent.add(message);
        } else if (message == file) {
            file = null;
        }
    }

    /** A failure REPORT from a leg that has already answered 200. */
    void failedLate(Leg recipient, String messageId, Status status) {
        Message message = underWay.containsKey(messageId) ? underWay.get(messageId) : recent.find(messageId);
        if (message != null && message.sender() != recipient) {
            message.replies.lost(recipient.user(), status);
            return;
        }
        communication.count(DistributionCounter.DELIVERIES_LOST);
        recipient.log.lost(messageId, status);
        LOG.warn(
                "{}: {} reported a failure of the earlier message {}: {}",
                communication,
                recipient.user(),
                messageId,
                status);
        // Between two legs, whose message it was is known without remembering it.
        List<Leg> legs = communication.legs();
        if (communication.plan.recipients().size() == 1 && legs.size() == 2 && message == null) {
            Leg sender = legs.get(recipient == legs.get(0) ? 1 : 0);
            sender.session()
                    .reportFailure(
                            messageId,
                            communication.relaysRepliesTo(sender)
                                    ? Undelivered.passedOn(status)
                                    : Undelivered.status(recipient.user(), status));
        }
    }
}
