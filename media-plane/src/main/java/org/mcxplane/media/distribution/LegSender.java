package org.mcxplane.media.distribution;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.mcxplane.protocols.documents.Permission;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mcdata.SdsNotification;
import org.mcxplane.protocols.mcdata.SdsSignalling;
import org.mcxplane.protocols.msrp.Alarm;
import org.mcxplane.protocols.msrp.IncomingMessage;
import org.mcxplane.protocols.msrp.MessageSink;
import org.mcxplane.protocols.msrp.Remote;
import org.mcxplane.protocols.msrp.Status;

/** A leg in its role as a sender: admits its messages, and knows when a one-shot sender has nothing left to wait for. */
final class LegSender {
    private final Communication communication;
    private final Leg leg;
    private final Permission permission;
    private final DistributionLimits limits;
    private final PushBack pushBack;
    /** For the sender of a one-shot message. Only the controlling function knows whether that still has reports to wait for. */
    private final Optional<Alarm> idle;

    private final List<Message> arriving = new ArrayList<>(1);
    private Optional<SdsSignalling> lastSignalled = Optional.empty();
    private int unsettled;

    LegSender(Communication communication, Leg leg, Permission permission) {
        this.communication = communication;
        this.leg = leg;
        this.permission = permission;
        limits = communication.distribution.limits;
        pushBack = new PushBack(communication, leg);
        idle = communication.plan.service().isOneShot() && !communication.isRelay()
                ? Optional.of(new Alarm(communication.loop, limits.idleTimeout(), this::idled))
                : Optional.empty();
    }

    MessageSink incoming(IncomingMessage incoming) {
        if (leg.isGone()) {
            Status ended = new Status(Status.NO_SUCH_SESSION, "the communication has ended");
            leg.log.refused(incoming.head().messageId(), ended);
            incoming.refuse(ended);
            return MessageSink.NONE;
        }
        Admission admission = communication
                .plan
                .file()
                .<Admission>map(file -> new FileAdmission(file, permission, protection()))
                .orElseGet(() -> new SdsAdmission(this, permission, limits.maxFramingOctets()));
        Message message = new Message(communication, leg, incoming, admission);
        arriving.add(message);
        unsettled++;
        // One that may prove empty is judged when it has content: a SEND that binds may name any type.
        if (incoming.head().size() > 0) {
            message.admitHead();
        }
        return message.sink();
    }

    McdataId user() {
        return leg.user();
    }

    LegProtection protection() {
        return leg.protection();
    }

    /** In a group session recipients believe the Sender MCData user ID, so a client may write only its own there. */
    @Nullable
    Status refusalOfNames(Set<McdataId> named) {
        for (McdataId name : named) {
            if (!name.equals(user()) && !leg.peerIs(Remote.Kind.NODE)) {
                communication.count(DistributionCounter.FALSE_SENDERS);
                return new Status(Status.FORBIDDEN, "the signalling names " + name + " as its sender, not " + user());
            }
        }
        return null;
    }

    void signalled(SdsSignalling signalling) {
        lastSignalled = Optional.of(signalling);
        if (communication.plan.service().isOneShot()
                || signalling.dispositionRequest().isPresent()) {
            communication.enterInLedger(leg, MessageIds.of(signalling));
        }
    }

    void notified(SdsNotification notification) {
        communication.distribution.notified(user(), notification);
    }

    Optional<SdsSignalling> lastSignalled() {
        return lastSignalled;
    }

    /** More of a message has been handed to the recipients. */
    void sent(Message message) {
        if (message.isComplete()) {
            arriving.remove(message);
        }
        leg.stillSending();
        pushBack.review();
    }

    void reviewPushBack() {
        pushBack.review();
    }

    void sessionReplaced() {
        pushBack.reapply();
    }

    /** @param unconfirmed whether the sender waits for a success REPORT that will not come */
    void settled(Message message, boolean unconfirmed) {
        arriving.remove(message);
        unsettled--;
        watchIdleness();
        if (unsettled == 0) {
            communication.departures.review(leg);
            if (unconfirmed) {
                communication.departures.dismissOriginator(
                        new Status(Status.TIMEOUT, "not every recipient got the message"));
            }
        }
    }

    boolean isSettled() {
        return unsettled == 0;
    }

    boolean isSending() {
        return !arriving.isEmpty();
    }

    void watchIdleness() {
        if (!communication.receives(leg) && leg.isPresent()) {
            idle.ifPresent(Alarm::restart);
        }
    }

    private void idled() {
        if (unsettled == 0) {
            leg.release(new Status(
                    Status.TIMEOUT,
                    "nothing was sent for " + limits.idleTimeout().toMillis() + " ms"));
        }
    }

    void stop(Status cause) {
        idle.ifPresent(Alarm::cancel);
        refuseArriving(new Status(Status.NO_SUCH_SESSION, cause.comment()));
        pushBack.review();
    }

    void refuseArriving(Status status) {
        List.copyOf(arriving).forEach(message -> message.refuse(status));
    }
}
