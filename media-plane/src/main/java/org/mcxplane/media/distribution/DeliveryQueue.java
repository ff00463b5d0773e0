package org.mcxplane.media.distribution;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import org.mcxplane.protocols.msrp.Alarm;
import org.mcxplane.protocols.msrp.MsrpSession;
import org.mcxplane.protocols.msrp.Remote;
import org.mcxplane.protocols.msrp.Status;

/** What one recipient is owed, in the order in which it came, and how far behind that leaves it. */
final class DeliveryQueue {
    private static final int LARGE_READ = 256 * 1024;
    private static final int SMALL_READ = 16 * 1024;

    /** A function answers for a slow client ahead of it, and reports a stalled one by itself. */
    private static final int CONFIRM_PATIENCE_WITH_NODE = 4;

    private final Communication communication;
    private final Leg leg;
    private final DistributionLimits limits;
    private final Deque<Delivery> unsent = new ArrayDeque<>(2);
    /** Most leave it from the front. */
    private final Deque<Delivery> unsettled = new ArrayDeque<>(2);

    /** Half of what a peer of ours takes, so that one sender's unfinished messages cannot shut out everyone else's. */
    private final int maxUnfinished;

    private long spoolOctetsHeld;
    private long lagOctets;
    private int lagMessages;
    private boolean delivered;
    private boolean batchDue;

    DeliveryQueue(Communication communication, Leg leg) {
        this.communication = communication;
        this.leg = leg;
        limits = communication.distribution.limits;
        maxUnfinished = Math.max(1, communication.distribution.endpoint.limits().maxOpenMessages() / 2);
    }

    void add(Delivery delivery) {
        unsent.add(delivery);
        unsettled.add(delivery);
        lagMessages += delivery.weight();
    }

    void remove(Delivery delivery, long lag, boolean stillQueued) {
        unsettled.remove(delivery);
        lagMessages -= delivery.weight();
        lagOctets -= lag;
        if (stillQueued) {
            unsent.remove(delivery);
        }
    }

    void lagChanged(long octets) {
        lagOctets += octets;
    }

    /**
     * How much may be read from the spool now. Those octets are this recipient's alone until it answers them, so over
     * the node's memory limit each recipient gets just one small read at a time.
     */
    int spoolAllowance() {
        if (communication.distribution.spoolReadOctets.get() < limits.nodeMemoryOctets() / 2) {
            return LARGE_READ;
        }
        return spoolOctetsHeld == 0 ? SMALL_READ : 0;
    }

    void spoolOctetsChanged(long octets) {
        spoolOctetsHeld += octets;
        communication.distribution.spoolReadOctets.addAndGet(octets);
    }

    /** A sender has added octets. */
    void offered() {
        send();
        if (lagOctets > limits.maxLagOctets()) {
            leg.overrun("it fell over " + limits.maxLagOctets() + " octets behind");
        } else if (lagMessages > limits.maxLagMessages()) {
            leg.overrun("it fell over " + limits.maxLagMessages() + " messages behind");
        }
    }

    /**
     * As {@link #offered}, once for all that comes in this turn of the loop. A large group's members do not fit the
     * processor's cache together, so each is better sent all its messages in a row.
     */
    void offeredInBatch() {
        if (!batchDue) {
            batchDue = true;
            later(() -> {
                batchDue = false;
                offered();
                communication.reviewPushBack();
            });
        }
    }

    /** The recipient, or the disk, has made progress. */
    void resume() {
        send();
        communication.reviewPushBack();
    }

    /** One of its deliveries has ended, and the message knows. */
    void settled(boolean succeeded) {
        delivered |= succeeded;
        resume();
        if (unsettled.isEmpty()) {
            communication.departures.review(leg);
        }
    }

    private void send() {
        MsrpSession session = leg.session();
        int unfinished = 0;
        for (Iterator<Delivery> each = unsent.iterator(); each.hasNext() && leg.isPresent() && session.isWritable(); ) {
            Delivery delivery = each.next();
            if (unfinished >= maxUnfinished && delivery.wouldStayUnfinished()) {
                continue;
            }
            delivery.advance(session);
            if (delivery.hasLeftQueue()) {
                each.remove();
            } else if (delivery.isStarved()) {
                unfinished++;
            } else {
                return;
            }
        }
    }

    long lagOctets() {
        return lagOctets;
    }

    boolean hasDelivered() {
        return delivered;
    }

    boolean isEmpty() {
        return unsettled.isEmpty();
    }

    /** Whether the recipient may be about to answer something. */
    boolean awaitsAnswer() {
        return unsettled.stream().anyMatch(Delivery::awaitsAnswer);
    }

    /** Whether it is no further behind than this, and well short of its limit in messages. */
    boolean isWithin(long octets) {
        return lagOctets <= octets && lagMessages <= limits.maxLagMessages() / 4;
    }

    /** Those that have not ended, the oldest first. */
    List<Delivery> deliveries() {
        return List.copyOf(unsettled);
    }

    void failAll(Status cause) {
        deliveries().forEach(delivery -> delivery.failed(cause));
    }

    /** For a step that must not run while the queue is being sent from. */
    void later(Runnable step) {
        communication.execute(step);
    }

    Alarm confirmAlarm(Runnable action) {
        return new Alarm(
                communication.loop,
                limits.confirmTimeout().multipliedBy(leg.peerIs(Remote.Kind.NODE) ? CONFIRM_PATIENCE_WITH_NODE : 1),
                action);
    }
}
