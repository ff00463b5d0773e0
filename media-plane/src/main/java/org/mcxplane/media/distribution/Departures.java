package org.mcxplane.media.distribution;

import org.mcxplane.protocols.msrp.Alarm;
import org.mcxplane.protocols.msrp.Status;

/** Decides when a leg has nothing left to send or to be sent, and releases it (TS 24.282 13.2.2.2.4). */
final class Departures {
    private static final Status DELIVERED = new Status(200, "transmission succeeded");
    private static final Status ALONE = new Status(200, "no other participant is left");
    private static final Status NOTHING_SENT =
            new Status(Status.NO_SUCH_SESSION, "the sender left without finishing a message");
    private static final Status NO_RECIPIENT = new Status(Status.NO_SUCH_SESSION, "no recipient is left");

    private final Communication communication;
    private final boolean oneShot;
    private final Alarm dismissal;
    private Status dismissalCause = NO_RECIPIENT;
    private int remaining;
    private boolean anyServed;

    Departures(Communication communication) {
        this.communication = communication;
        oneShot = communication.plan.service().isOneShot();
        remaining = communication.legs().size();
        dismissal = new Alarm(
                communication.loop,
                communication.distribution.limits.linger(),
                () -> communication.originator().release(dismissalCause));
    }

    void gone(Leg leg, Status cause) {
        remaining--;
        anyServed |= cause.isSuccess();
        if (leg == communication.originator() || remaining == 1) {
            communication.legs().forEach(this::review);
        }
    }

    /** Decided in a later turn of the loop, so that no leg ends in the middle of another's step. */
    void review(Leg leg) {
        if (leg.isPresent() && (oneShot || remaining == 1)) {
            communication.execute(() -> decide(leg));
        }
    }

    private void decide(Leg leg) {
        Leg originator = communication.originator();
        if (!leg.isPresent() || !leg.queue.isEmpty() || (leg == originator && !leg.isConnected())) {
            return;
        }
        if (!oneShot) {
            leg.release(ALONE);
        } else if (leg != originator) {
            // Signalling and payload may come as two messages, so only the sender's leaving ends a standalone SDS.
            if (originator.isGone() || communication.hasWholeFile()) {
                leg.release(leg.queue.hasDelivered() ? DELIVERED : NOTHING_SENT);
            }
        } else if (remaining == 1 && !anyServed) {
            dismissOriginator(NO_RECIPIENT);
        }
    }

    /** Tells a one-shot sender that no more reports will come, after giving it time to hang up by itself. */
    void dismissOriginator(Status cause) {
        if (communication.originator().isPresent()) {
            dismissalCause = cause;
            dismissal.start();
        }
    }
}
