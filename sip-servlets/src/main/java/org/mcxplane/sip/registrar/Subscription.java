package org.mcxplane.sip.registrar;

import static javax.servlet.sip.SipServletResponse.SC_CALL_LEG_DONE;
import static javax.servlet.sip.SipServletResponse.SC_OK;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import javax.servlet.sip.SipApplicationSession;
import javax.servlet.sip.SipServletMessage;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.SipServletResponse;
import javax.servlet.sip.SipSession;
import org.mcxplane.protocols.logon.AffiliationStatus;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.sip.MimeBody;
import org.mcxplane.protocols.text.Printable;
import org.mcxplane.sip.dialog.Mailbox;
import org.mcxplane.sip.message.ApplicationSessions;
import org.mcxplane.sip.message.Headers;
import org.mcxplane.sip.message.Refusal;
import org.mcxplane.sip.message.SessionHandler;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The notifier's end of one subscription (RFC 6665 4.2). Its methods are for the steps of its mailbox. */
final class Subscription {
    private static final Logger LOG = LoggerFactory.getLogger(Subscription.class);

    private final SipSession session;
    private final SipApplicationSession applicationSession;
    private final String event;
    private final Mailbox.Timer expiry;
    private final Function<Optional<String>, AffiliationStatus> status;
    private final Consumer<Subscription> ended;
    private Instant expires = Instant.MIN;
    private Set<McdataId> told = Set.of();
    private boolean over;

    /** @param status gives the present one, with the {@code p-id} that it is to have */
    Subscription(
            SipServletRequest request,
            Mailbox mailbox,
            Function<Optional<String>, AffiliationStatus> status,
            Consumer<Subscription> ended) {
        this.status = status;
        this.ended = ended;
        session = request.getSession();
        applicationSession = request.getApplicationSession();
        event = request.getHeader("Event");
        expiry = mailbox.newTimer();
        ApplicationSessions.keep(applicationSession);
        SessionHandler handler = message -> mailbox.post(() -> received(message));
        handler.attachTo(session);
    }

    /** Takes the first SUBSCRIBE, or a refresh. One for 0 seconds is told the state once. */
    void take(SipServletRequest request) {
        try {
            long seconds = Math.min(Integer.MAX_VALUE, Headers.seconds(request.getHeader("Expires"), Headers.FOREVER));
            SipServletResponse response = request.createResponse(SC_OK);
            response.setHeader("Expires", Long.toString(seconds));
            response.send();
            expires = Instant.now().plusSeconds(seconds);
            if (seconds == 0) {
                end("timeout");
            } else {
                expiry.set(Duration.ofSeconds(seconds), () -> end("timeout"));
                tell(Optional.empty());
            }
        } catch (Refusal refusal) {
            refusal.send(request);
            if (request.isInitial()) {
                close();
            }
        } catch (IOException | IllegalStateException e) {
            failed(e.toString());
        }
    }

    void tellIfChanged() {
        if (!status.apply(Optional.empty()).groups().equals(told)) {
            tell(Optional.empty());
        }
    }

    void tell(Optional<String> publicationId) {
        long left = Math.max(1, Duration.between(Instant.now(), expires).toSeconds());
        send("active;expires=" + left, publicationId);
    }

    /** @param reason one of RFC 6665 4.1.3 */
    void end(String reason) {
        send("terminated;reason=" + reason, Optional.empty());
        close();
    }

    private void send(String state, Optional<String> publicationId) {
        AffiliationStatus now = status.apply(publicationId);
        told = now.groups();
        try {
            SipServletRequest notify = session.createRequest("NOTIFY");
            notify.setHeader("Event", event);
            notify.setHeader("Subscription-State", state);
            MimeBody body = now.asResult();
            notify.setContent(body.bytes(), body.contentType());
            notify.send();
        } catch (IOException | IllegalStateException e) {
            failed(e.toString());
        }
    }

    private void received(SipServletMessage message) {
        if (message instanceof SipServletResponse response) {
            if (response.getStatus() >= SC_OK && !Headers.isSuccess(response)) {
                failed("a NOTIFY ended with " + response.getStatus());
            }
        } else if (message instanceof SipServletRequest request && !Headers.needsNoResponse(request)) {
            if (!over && request.getMethod().equals("SUBSCRIBE")) {
                take(request);
            } else {
                new Refusal(SC_CALL_LEG_DONE, "there is no such subscription").send(request);
            }
        }
    }

    private void failed(String cause) {
        LOG.info("A subscription to affiliations has ended: {}", Printable.line(cause));
        close();
    }

    private void close() {
        over = true;
        expiry.cancel();
        ended.accept(this);
        ApplicationSessions.letExpire(applicationSession);
    }
}
