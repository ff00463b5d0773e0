package org.mcxplane.sip.communication;

import static javax.servlet.sip.SipServletResponse.SC_BUSY_EVERYWHERE;
import static javax.servlet.sip.SipServletResponse.SC_NOT_FOUND;
import static javax.servlet.sip.SipServletResponse.SC_OK;
import static javax.servlet.sip.SipServletResponse.SC_REQUEST_TIMEOUT;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import javax.servlet.sip.SipServletRequest;
import org.jspecify.annotations.Nullable;
import org.mcxplane.media.cluster.Binding;
import org.mcxplane.media.distribution.Leg;
import org.mcxplane.media.settings.Catalogue;
import org.mcxplane.protocols.sdp.OfferAnswer;
import org.mcxplane.sip.dialog.DialogContext;
import org.mcxplane.sip.dialog.Mailbox;
import org.mcxplane.sip.dialog.OutgoingInvite;
import org.mcxplane.sip.dialog.Reason;
import org.mcxplane.sip.message.Refusal;

/**
 * Invites one recipient, and joins its dialog to its media leg (TS 24.282 9.2.3.3.4). Of a user's clients the next is
 * invited when one refuses or keeps us waiting, and the first to accept has the leg.
 */
final class TerminatingLeg {
    /** Whoever joins the legs. It hears one of the two outcomes, unless it has released the leg. */
    interface Owner {
        OfferAnswer offer(Leg leg);

        SipServletRequest invite(Leg leg, Binding client, String sdp) throws IOException;

        void accepted();

        void refused(Leg leg, Refusal refusal);
    }

    private final Communications node;
    private final DialogContext context;
    private final Leg leg;
    private final Owner owner;
    private final Mailbox.Timer answerTimer;
    private final Mailbox.Timer nextClientTimer;
    private final Deque<Binding> untried = new ArrayDeque<>();
    private final List<Attempt> attempts = new ArrayList<>();
    private final List<Refusal> refusals = new ArrayList<>();
    private SessionQuota.@Nullable Place place;

    TerminatingLeg(Communications node, DialogContext context, Leg leg, Owner owner) {
        this.node = node;
        this.context = context;
        this.leg = leg;
        this.owner = owner;
        answerTimer = context.mailbox().newTimer();
        nextClientTimer = context.mailbox().newTimer();
    }

    void start() {
        try {
            untried.addAll(node.users.clientsOf(leg.user()));
            if (untried.isEmpty()) {
                throw new Refusal(SC_NOT_FOUND, leg.user() + " is not registered");
            }
            place = node.quota.take(leg.user());
        } catch (Refusal refusal) {
            giveUp(refusal, refusal.getMessage());
            return;
        }
        Duration time = node.settings.get(Catalogue.SIP_ANSWER_TIMEOUT);
        String late = "it did not answer within " + time.toMillis() + " ms";
        answerTimer.set(time, () -> giveUp(new Refusal(SC_REQUEST_TIMEOUT, leg.user() + " did not answer"), late));
        inviteNext();
    }

    private void inviteNext() {
        Attempt attempt = new Attempt(untried.remove());
        attempts.add(attempt);
        nextClientTimer.cancel();
        if (!untried.isEmpty()) {
            nextClientTimer.set(node.settings.get(Catalogue.SIP_NEXT_CONTACT_WAIT), this::inviteNext);
        }
        attempt.invite.send();
    }

    private void giveUp(Refusal refusal, String cause) {
        release(new Reason(refusal.status(), cause));
        leg.fail(cause);
        owner.refused(leg, refusal);
    }

    /** Sends CANCEL or BYE. */
    void release(Reason reason) {
        free();
        attempts.forEach(attempt -> attempt.invite.release(reason));
    }

    private void free() {
        stopInviting();
        if (place != null) {
            place.free();
        }
    }

    private void stopInviting() {
        answerTimer.cancel();
        nextClientTimer.cancel();
    }

    /** The INVITE to one client. */
    private final class Attempt implements OutgoingInvite.Listener {
        private final OfferAnswer media = owner.offer(leg);
        private final OutgoingInvite invite;

        Attempt(Binding client) {
            invite = new OutgoingInvite(context, () -> owner.invite(leg, client, media.localSdp()), media, this);
        }

        @Override
        public void negotiated() throws Refusal {
            leg.connect(node.peers.of(media));
        }

        @Override
        public void confirmed() {
            stopInviting();
            attempts.stream()
                    .filter(other -> other != this)
                    .forEach(other -> other.invite.release(new Reason(SC_OK, "answered elsewhere")));
            owner.accepted();
        }

        @Override
        public void refused(Refusal refusal) {
            refusals.add(refusal);
            // RFC 3261 21.6: a 6xx speaks for all of the user's clients.
            boolean everywhere = refusal.status() >= SC_BUSY_EVERYWHERE;
            if (!everywhere && !untried.isEmpty()) {
                inviteNext();
            } else if (everywhere || refusals.size() == attempts.size()) {
                Refusal best = everywhere ? refusal : Refusal.mostTelling(refusals);
                giveUp(best, "its INVITE ended with " + best.status() + ' ' + best.getMessage());
            }
        }

        @Override
        public void left() {
            free();
            leg.leave();
        }

        @Override
        public void broke(String cause) {
            free();
            leg.fail(cause);
        }
    }
}
