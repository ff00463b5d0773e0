package org.mcxplane.sip.dialog;

import static javax.servlet.sip.SipServletResponse.SC_CALL_LEG_DONE;
import static javax.servlet.sip.SipServletResponse.SC_REQUEST_PENDING;
import static javax.servlet.sip.SipServletResponse.SC_REQUEST_TIMEOUT;
import static javax.servlet.sip.SipServletResponse.SC_SERVER_INTERNAL_ERROR;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.SipServletResponse;
import javax.servlet.sip.SipSession;
import org.jspecify.annotations.Nullable;
import org.mcxplane.sip.message.Bodies;
import org.mcxplane.sip.message.Headers;
import org.mcxplane.sip.message.Refusal;

/** Sends the announcements of one dialog in order, since only one INVITE may be under way in it (RFC 3261 14.1). */
final class Announcements {
    /** Well within the 2 s that the called party may wait after a crossing, since a message may be waiting too. */
    private static final int MAX_RETRY_MILLIS = 400;

    /** With that wait, about 64 times T1. */
    private static final int MAX_TRIES = 128;

    private final SipSession session;
    private final SessionRefresh refresh;
    private final BooleanSupplier mayInvite;
    private final Consumer<Reason> failed;
    private final Mailbox.Timer retry;
    private final Deque<Announcement> waiting = new ArrayDeque<>(0);
    private @Nullable String unanswered;
    private int tries;

    /** @param mayInvite false while an INVITE of the peer's is unfinished */
    Announcements(
            Mailbox mailbox,
            SipSession session,
            SessionRefresh refresh,
            BooleanSupplier mayInvite,
            Consumer<Reason> failed) {
        this.session = session;
        this.refresh = refresh;
        this.mayInvite = mayInvite;
        this.failed = failed;
        retry = mailbox.newTimer();
    }

    void add(Announcement announcement) {
        waiting.add(announcement);
        sendNext();
    }

    /** To be called whenever an INVITE transaction has ended. */
    void sendNext() {
        while (!waiting.isEmpty() && !refresh.isOffering() && mayInvite.getAsBoolean()) {
            Optional<Announcement.Content> content = waiting.element().prepare();
            if (content.isPresent()) {
                send(content.get());
                return;
            }
            waiting.remove();
        }
    }

    private void send(Announcement.Content content) {
        try {
            SipServletRequest invite = session.createRequest("INVITE");
            content.headers().addTo(invite);
            content.reason().ifPresent(reason -> invite.setHeader("Reason", reason.value()));
            Bodies.write(invite, content.bodies());
            refresh.sendOffer(invite);
            unanswered = invite.getHeader("CSeq");
        } catch (IllegalStateException crossed) {
            tryAgain();
        } catch (IOException e) {
            failed.accept(new Reason(SC_REQUEST_TIMEOUT, "a re-INVITE could not be sent: " + e.getMessage()));
        }
    }

    private void tryAgain() {
        if (++tries > MAX_TRIES) {
            failed.accept(new Reason(SC_REQUEST_TIMEOUT, "the peer takes no re-INVITE"));
        } else {
            int wait = ThreadLocalRandom.current().nextInt(MAX_RETRY_MILLIS / 4, MAX_RETRY_MILLIS);
            retry.set(Duration.ofMillis(wait), this::sendNext);
        }
    }

    boolean awaits(SipServletResponse response) {
        return response.getHeader("CSeq").equals(unanswered);
    }

    /** Takes the final response, once the answer in it has been taken. False if the next must not follow at once. */
    boolean answered(SipServletResponse response) {
        unanswered = null;
        refresh.offerAnswered(response);
        int status = response.getStatus();
        if (status == SC_REQUEST_PENDING || status == SC_SERVER_INTERNAL_ERROR) {
            tryAgain();
            return false;
        }
        tries = 0;
        if (Headers.isSuccess(response)) {
            waiting.remove().accepted();
        } else if (status == SC_REQUEST_TIMEOUT || status == SC_CALL_LEG_DONE || Headers.isUnreachable(response)) {
            failed.accept(new Reason(SC_REQUEST_TIMEOUT, "a re-INVITE got " + status));
        } else {
            waiting.remove().refused(Refusal.of(response));
        }
        return true;
    }

    void stop() {
        unanswered = null;
        waiting.clear();
        retry.cancel();
    }
}
