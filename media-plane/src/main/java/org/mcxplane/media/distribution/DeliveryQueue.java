package org.mcxplane.media.distribution;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.mcxplane.protocols.msrp.Alarm;
import org.mcxplane.protocols.msrp.MsrpSession;
import org.mcxplane.protocols.msrp.Status;

/** What one recipient is owed, in the order in which it came, and how far behind that leaves it. */
final class DeliveryQueue {
    private final Communication communication;
    private final Leg leg;
    private final DistributionLimits limits;
    private final Deque<Delivery> unsent = new ArrayDeque<>(2);
    private final Set<Delivery> unsettled = new LinkedHashSet<>();
    private long lagOctets;
    private int lagMessages;
    private boolean delivered;

    DeliveryQueue(Communication communication, Leg leg) {
        this.communication = communication;
        this.leg = leg;
        limits = communication.distribution.limits;
    }

    void add(Delivery delivery) {
        unsent.add(delivery);
        unsettled.add(delivery);
        lagMessages += delivery.weight();
    }

    void remove(Delivery delivery, long unsentOctets) {
        unsettled.remove(delivery);
        lagMessages -= delivery.weight();
        lagOctets -= unsentOctets;
        if (unsentOctets > 0 || !delivery.isStarted()) {
            unsent.remove(delivery);
        }
    }

    void lagChanged(long octets) {
        lagOctets += octets;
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
        for (Iterator<Delivery> each = unsent.iterator(); each.hasNext() && leg.isPresent() && session.isWritable(); ) {
            Delivery delivery = each.next();
            delivery.advance(session);
            if (delivery.hasLeftQueue()) {
                each.remove();
            } else if (!delivery.isStarved()) {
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
        return unsettled.stream().anyMatch(Delivery::isStarted);
    }

    /** Whether it is no further behind than this, and well short of its limit in messages. */
    boolean isWithin(long octets) {
        return lagOctets <= octets && lagMessages <= limits.maxLagMessages() / 4;
    }

    void failAll(Status cause) {
        List.copyOf(unsettled).forEach(delivery -> delivery.failed(cause));
    }

    Alarm confirmAlarm(Runnable action) {
        return new Alarm(communication.loop, limits.confirmTimeout(), action);
    }
}
