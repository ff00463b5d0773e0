package org.mcxplane.sip.dialog;

import static javax.servlet.sip.SipServletResponse.SC_BUSY_EVERYWHERE;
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
import java.util.function.BiConsumer;
import javax.servlet.sip.SipServletRequest;
import org.mcxplane.media.settings.Catalogue;
import org.mcxplane.media.settings.Settings;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mcdata.WarningCode;
import org.mcxplane.protocols.msrp.Remote;
import org.mcxplane.protocols.sdp.Negotiation;
import org.mcxplane.sip.message.Refusal;

/**
 * The INVITEs of one leg (TS 24.282 9.2.3.3.4). Of several candidates the next is invited when one refuses or keeps us
 * waiting, and the first to accept has the leg.
 */
public final class Search {
    /** One INVITE with its offer, and what becomes of its dialog. */
    public interface Candidate extends DialogListener {
        /** Makes the request, anew for each try. */
        SipServletRequest invite() throws IOException;

        Negotiation media();

        /** What to try next at the same addressee, in which case its refusal does not count. */
        default Optional<Candidate> insteadAfter(Refusal refusal) {
            return Optional.empty();
        }
    }

    /** Lets another function's own time-out come first, since it knows the cause. */
    private static final Duration FUNCTION_MARGIN = Duration.ofSeconds(5);

    private static final Set<WarningCode> USERS_CHOICES = Set.of(WarningCode.USER_DECLINED, WarningCode.USER_DEFERRED);

    private final DialogContext context;
    private final Settings settings;
    private final BiConsumer<Refusal, String> failed;
    private final Mailbox.Timer answerTimer;
    private final Mailbox.Timer nextTimer;
    private final Deque<Candidate> untried = new ArrayDeque<>(1);
    private final List<Attempt> attempts = new ArrayList<>(1);
    private final List<Refusal> refusals = new ArrayList<>();
    private Optional<OutgoingInvite> accepted = Optional.empty();

    /** @param failed hears that nobody accepted: the most telling refusal, and the cause in words */
    public Search(DialogContext context, Settings settings, BiConsumer<Refusal, String> failed) {
        this.context = context;
        this.settings = settings;
        this.failed = failed;
        answerTimer = context.mailbox().newTimer();
        nextTimer = context.mailbox().newTimer();
    }

    /** @param candidates at least one */
    public void start(McdataId user, Remote.Kind kind, List<? extends Candidate> candidates) {
        untried.addAll(candidates);
        Duration time = settings.get(Catalogue.SIP_ANSWER_TIMEOUT)
                .plus(kind == Remote.Kind.NODE ? FUNCTION_MARGIN : Duration.ZERO);
        Refusal late = new Refusal(SC_REQUEST_TIMEOUT, user + " did not answer");
        answerTimer.set(time, () -> giveUp(late, "it did not answer within " + time.toMillis() + " ms"));
        inviteNext();
    }

    /** The INVITE that has the leg. */
    public Optional<OutgoingInvite> accepted() {
        return accepted;
    }

    /** Sends CANCEL or BYE. */
    public void release(Reason reason) {
        stopInviting();
        attempts.forEach(attempt -> attempt.invite.release(reason));
    }

    private void inviteNext() {
        Attempt attempt = new Attempt(untried.remove());
        attempts.add(attempt);
        nextTimer.cancel();
        if (!untried.isEmpty() || !refusals.isEmpty()) {
            nextTimer.set(
                    settings.get(Catalogue.SIP_NEXT_CONTACT_WAIT),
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
        failed.accept(refusal, cause);
    }

    private void stopInviting() {
        answerTimer.cancel();
        nextTimer.cancel();
    }

    /** The INVITE to one candidate. */
    private final class Attempt implements OutgoingInvite.Listener {
        private final Candidate candidate;
        private final OutgoingInvite invite;

        Attempt(Candidate candidate) {
            this.candidate = candidate;
            invite = new OutgoingInvite(context, candidate::invite, candidate.media(), this);
        }

        @Override
        public void negotiated() throws Refusal {
            candidate.negotiated();
        }

        @Override
        public void confirmed() {
            stopInviting();
            attempts.stream()
                    .filter(other -> other != this)
                    .forEach(other -> other.invite.release(new Reason(SC_OK, "answered elsewhere")));
            accepted = Optional.of(invite);
            candidate.confirmed();
        }

        @Override
        public void refused(Refusal refusal) {
            Optional<Candidate> instead = candidate.insteadAfter(refusal);
            if (instead.isPresent()) {
                attempts.remove(this);
                untried.addFirst(instead.get());
                inviteNext();
                return;
            }
            refusals.add(refusal);
            // A 6xx speaks for all of the user's clients (RFC 3261 21.6), and so does the user's own choice.
            boolean everywhere = refusal.status() >= SC_BUSY_EVERYWHERE
                    || refusal.code().filter(USERS_CHOICES::contains).isPresent();
            if (!everywhere && !untried.isEmpty()) {
                inviteNext();
            } else if (everywhere || refusals.size() == attempts.size()) {
                giveUp(everywhere ? refusal : Refusal.mostTelling(refusals));
            } else {
                nextTimer.set(settings.get(Catalogue.SIP_NEXT_CONTACT_WAIT), Search.this::giveUpOnSilence);
            }
        }

        @Override
        public void left(Optional<Reason> reason) {
            candidate.left(reason);
        }

        @Override
        public void broke(String cause) {
            candidate.broke(cause);
        }
    }
}
