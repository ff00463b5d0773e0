package org.mcxplane.media.distribution;

import org.mcxplane.protocols.msrp.Alarm;

/**
 * Slows one sender down, only while none of its recipients can take more. At first that means that all are half the
 * memory limit behind, which keeps a transfer that is merely fast off the disk. If that lasts, the spool takes over, so
 * that the sender's own transactions do not time out, until all are half their limit behind or the spool takes no more.
 *
 * <p>A participating function pushes back much sooner and never lets go: the spool is the controlling function's.
 */
final class PushBack {
    private final Communication communication;
    private final Leg sender;
    private final DistributionLimits limits;
    private final Alarm patience;
    private final long tolerance;
    private boolean spooling;
    private boolean on;

    PushBack(Communication communication, Leg sender) {
        this.communication = communication;
        this.sender = sender;
        limits = communication.distribution.limits;
        tolerance = Math.min(limits.memoryOctets(), limits.maxLagOctets()) / (communication.isRelay() ? 16 : 2);
        patience = new Alarm(communication.loop, limits.pushBackTime(), () -> {
            spooling = true;
            review();
        });
    }

    void review() {
        boolean full = false;
        if (!sender.isPresent() || anyRecipientWithin(tolerance)) {
            spooling = false;
            patience.pause();
        } else if (spooling) {
            full = communication.backlog.isStuck() || !anyRecipientWithin(limits.maxLagOctets() / 2);
        } else {
            full = true;
            if (!communication.isRelay()) {
                patience.start();
            }
        }
        boolean wanted = !sender.isGone() && (full || communication.backlog.isOverflowing());
        if (wanted != on) {
            on = wanted;
            communication.pushingBack(this, on);
            sender.session().pushBack(on);
        }
    }

    void reapply() {
        sender.session().pushBack(on);
    }

    /** True also if there is no recipient, since nothing is then being kept. */
    private boolean anyRecipientWithin(long octets) {
        boolean none = true;
        for (Leg leg : communication.legs()) {
            if (leg != sender && leg.isPresent() && communication.receives(leg)) {
                if (leg.queue.isWithin(octets)) {
                    return true;
                }
                none = false;
            }
        }
        return none;
    }
}
