package org.mcxplane.sip.communication;

import static javax.servlet.sip.SipServletResponse.SC_BUSY_EVERYWHERE;
import static javax.servlet.sip.SipServletResponse.SC_NOT_FOUND;
import static javax.servlet.sip.SipServletResponse.SC_OK;
import static javax.servlet.sip.SipServletResponse.SC_REQUEST_TIMEOUT;
import static javax.servlet.sip.SipServletResponse.SC_SERVER_INTERNAL_ERROR;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import javax.servlet.sip.SipServletRequest;
import org.jspecify.annotations.Nullable;
import org.mcxplane.media.settings.Catalogue;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mcdata.WarningCode;
import org.mcxplane.protocols.msrp.MsrpPath;
import org.mcxplane.protocols.msrp.MsrpUri;
import org.mcxplane.protocols.msrp.Remote;
import org.mcxplane.protocols.sdp.OfferAnswer;
import org.mcxplane.protocols.sdp.Transport;
import org.mcxplane.sip.dialog.Mailbox;
import org.mcxplane.sip.dialog.OutgoingInvite;
import org.mcxplane.sip.dialog.Reason;
import org.mcxplane.sip.message.Refusal;

/**
 * Invites a user's clients or another function, and joins the dialog to its media leg (TS 24.282 9.2.3.3.4). Of several
 * addressees the next is invited when one refuses or keeps us waiting, and the first to accept has the leg.
 */
final class CalleeDialog implements TerminatingLeg {
    /** Where an INVITE can go. */
    interface Addressee {
        SipServletRequest invite(LegContext context, String sdp) throws IOException;
    }

    /** Lets another function's own time-out come first, since it knows the cause. */
    private static final Duration FUNCTION_MARGIN = Duration.ofSeconds(5);

    private static final Set<WarningCode> USERS_CHOICES = Set.of(WarningCode.USER_DECLINED, WarningCode.USER_DEFERRED);

    private final Communications node;
    private final Remote.Kind kind;
    private final Deque<Addressee> untried;
    private final MsrpUri localUri;
    private @Nullable Search search;

    /** @param offered the transport of the caller's offer */
    CalleeDialog(Communications node, Remote.Kind kind, Transport offered, List<Addressee> addressees) {
        this.node = node;
        this.kind = kind;
        untried = new ArrayDeque<>(addressees);
        localUri = node.peers.ports().offeringUri(offered);
    }

    @Override
    public MsrpUri localUri() {
        return localUri;
    }

    @Override
    public void start(LegContext context, Optional<MsrpPath> behind, Outcome outcome) {
        McdataId user = context.leg().user();
        try {
            if (untried.isEmpty()) {
                throw new Refusal(SC_NOT_FOUND, user + " is not registered");
            }
            search = new Search(context, behind, outcome, node.quota.take(user, kind));
            search.start();
        } catch (Refusal refusal) {
            outcome.refused(refusal, refusal.getMessage());
        }
    }

    @Override
    public void release(Reason reason) {
        if (search != null) {
            search.release(reason);
        }
    }

    /** The INVITEs of the leg. */
    private final class Search {
        private final LegContext context;
        private final Optional<MsrpPath> behind;
        private final Outcome outcome;
        private final SessionQuota.Place place;
        private final Mailbox.Timer answerTimer;
        private final Mailbox.Timer nextTimer;
        private final List<Attempt> attempts = new ArrayList<>();
        private final List<Refusal> refusals = new ArrayList<>();

        Search(LegContext context, Optional<MsrpPath> behind, Outcome outcome, SessionQuota.Place place) {
            this.context = context;
            this.behind = behind;
            this.outcome = outcome;
            this.place = place;
            answerTimer = context.dialogs().mailbox().newTimer();
            nextTimer = context.dialogs().mailbox().newTimer();
        }

        void start() {
            Duration time = node.settings
                    .get(Catalogue.SIP_ANSWER_TIMEOUT)
                    .plus(kind == Remote.Kind.NODE ? FUNCTION_MARGIN : Duration.ZERO);
            Refusal late = new Refusal(SC_REQUEST_TIMEOUT, context.leg().user() + " did not answer");
            answerTimer.set(time, () -> giveUp(late, "it did not answer within " + time.toMillis() + " ms"));
            inviteNext();
        }

        private void inviteNext() {
            Attempt attempt = new Attempt(untried.remove());
            attempts.add(attempt);
            nextTimer.cancel();
            if (!untried.isEmpty() || !refusals.isEmpty()) {
                nextTimer.set(
                        node.settings.get(Catalogue.SIP_NEXT_CONTACT_WAIT),
                        untried.isEmpty() ? this::giveUpOnSilence : this::inviteNext);
            }
            attempt.invite.send();
        }

        /** A binding that its client has left behind must not hold up the refusal of one that is there. */
        private void giveUpOnSilence() {
            Refusal best = Refusal.mostTelling(refusals);
            if (best.status() < SC_SERVER_INTERNAL_ERROR
                    && attempts.stream().noneMatch(attempt -> attempt.invite.isProceeding())) {
                giveUp(best);
            }
        }

        private void giveUp(Refusal refusal) {
            giveUp(refusal, "its INVITE ended with " + refusal.status() + ' ' + refusal.getMessage());
        }

        private void giveUp(Refusal refusal, String cause) {
            release(new Reason(refusal.status(), cause));
            outcome.refused(refusal, cause);
        }

        /** Sends CANCEL or BYE. */
        void release(Reason reason) {
            free();
            attempts.forEach(attempt -> attempt.invite.release(reason));
        }

        private void free() {
            stopInviting();
            place.free();
        }

        private void stopInviting() {
            answerTimer.cancel();
            nextTimer.cancel();
        }

        /** The INVITE to one addressee. */
        private final class Attempt implements OutgoingInvite.Listener {
            private final OfferAnswer media = context.invitation().offerFrom(node.peers.localEnd(localUri, behind));
            private final OutgoingInvite invite;

            Attempt(Addressee addressee) {
                invite = new OutgoingInvite(
                        context.dialogs(), () -> addressee.invite(context, media.localSdp()), media, this);
            }

            @Override
            public void negotiated() throws Refusal {
                context.leg().connect(node.peers.of(media, kind).relayingFor(behind));
            }

            @Override
            public void confirmed() {
                stopInviting();
                attempts.stream()
                        .filter(other -> other != this)
                        .forEach(other -> other.invite.release(new Reason(SC_OK, "answered elsewhere")));
                outcome.accepted(media.remotePath(), invite.warning());
            }

            @Override
            public void refused(Refusal refusal) {
                refusals.add(refusal);
                // A 6xx speaks for all of the user's clients (RFC 3261 21.6), and so does the user's own choice.
                boolean everywhere = refusal.status() >= SC_BUSY_EVERYWHERE
                        || refusal.code().filter(USERS_CHOICES::contains).isPresent();
                if (!everywhere && !untried.isEmpty()) {
                    inviteNext();
                } else if (everywhere || refusals.size() == attempts.size()) {
                    giveUp(everywhere ? refusal : Refusal.mostTelling(refusals));
                } else {
                    nextTimer.set(node.settings.get(Catalogue.SIP_NEXT_CONTACT_WAIT), Search.this::giveUpOnSilence);
                }
            }

            @Override
            public void left(Optional<Reason> reason) {
                free();
                context.leave(reason);
            }

            @Override
            public void broke(String cause) {
                free();
                context.leg().fail(cause);
            }
        }
    }
}
