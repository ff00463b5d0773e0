package org.mcxplane.sip.disposition;

import static javax.servlet.sip.SipServletResponse.SC_OK;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import javax.servlet.sip.SipServletMessage;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.SipServletResponse;
import org.mcxplane.media.distribution.LegProtection;
import org.mcxplane.media.protection.Protection;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.mcdata.WarningCode;
import org.mcxplane.sip.message.Bodies;
import org.mcxplane.sip.message.ClientRequests;
import org.mcxplane.sip.message.Headers;
import org.mcxplane.sip.message.LastRequests;
import org.mcxplane.sip.message.PassedHeaders;
import org.mcxplane.sip.message.Refusal;
import org.mcxplane.sip.message.SessionHandler;
import org.mcxplane.sip.protection.Links;
import org.mcxplane.sip.routing.Routes;

/**
 * Takes a notice from a participating function to the controlling function of its message (TS 24.282 12.2.2.1). A
 * one-to-one session is controlled for its caller, who may be either party, so the next candidate is asked if one does
 * not know the message.
 */
final class Submission implements SessionHandler {
    /** Hears one of the two. */
    interface Outcome {
        void accepted();

        void refused(Refusal refusal);
    }

    /** This node as the controlling function. */
    interface Control {
        void take(Notice notice, Optional<SipServletRequest> cause, Outcome outcome) throws Refusal;
    }

    private final ClientRequests requests;
    private final Protection protection;
    private final Control own;
    private final Notice notice;
    private final Optional<SipServletRequest> cause;
    private final Outcome outcome;

    /** Empty stands for this node. */
    private final Queue<Optional<String>> candidates = new ConcurrentLinkedQueue<>();

    Submission(
            ClientRequests requests,
            Protection protection,
            Control own,
            Notice notice,
            Optional<SipServletRequest> cause,
            Outcome outcome) {
        this.requests = requests;
        this.protection = protection;
        this.own = own;
        this.notice = notice;
        this.cause = cause;
        this.outcome = outcome;
    }

    void start(Routes routes) {
        Refusal noRoute = new Refusal(WarningCode.CONTROLLING_FUNCTION_UNDETERMINED);
        for (McdataId owner : notice.group().map(List::of).orElse(List.of(notice.to(), notice.from()))) {
            try {
                Optional<String> function = routes.controllingFunctionOf(owner);
                if (!candidates.contains(function)) {
                    candidates.add(function);
                }
            } catch (Refusal refusal) {
                noRoute = refusal;
            }
        }
        // A stored file can outlast the controlling function's memory of it, but this node has delivered it.
        if (notice.service() == Service.FILE_DISTRIBUTION
                && !candidates.isEmpty()
                && !candidates.contains(Optional.<String>empty())) {
            candidates.add(Optional.empty());
        }
        askNext(noRoute);
    }

    private void askNext(Refusal ifNone) {
        if (candidates.isEmpty()) {
            outcome.refused(ifNone);
            return;
        }
        Optional<String> function = candidates.remove();
        try {
            if (function.isPresent()) {
                send(function.get());
            } else {
                own.take(notice, cause, new Outcome() {
                    @Override
                    public void accepted() {
                        outcome.accepted();
                    }

                    @Override
                    public void refused(Refusal refusal) {
                        Submission.this.refused(refusal);
                    }
                });
            }
        } catch (Refusal refusal) {
            refused(refusal);
        }
    }

    private void send(String function) throws Refusal {
        LegProtection link = protection.ofNode(protection.required(notice.group()));
        Links.requireKey(link);
        Optional<PassedHeaders> passed = cause.map(PassedHeaders::new);
        try {
            SipServletRequest message = requests.toFunction(
                    requests.newApplicationSession(), "MESSAGE", notice.service(), function, passed);
            passed.ifPresent(received -> received.assertIdentitiesIn(message));
            Bodies.write(message, link.protect(notice.bodiesForControllingFunction()));
            attachTo(message.getSession());
            LastRequests.send(message);
        } catch (IOException e) {
            throw new Refusal(Refusal.UNAVAILABLE, "the controlling function is not reached: " + e.getMessage());
        }
    }

    @Override
    public void received(SipServletMessage message) {
        if (message instanceof SipServletResponse response && response.getStatus() >= SC_OK) {
            if (Headers.isSuccess(response)) {
                outcome.accepted();
            } else {
                refused(Refusal.of(response).passedBack("the MESSAGE to the controlling function"));
            }
        }
    }

    private void refused(Refusal refusal) {
        if (refusal.code().equals(Optional.of(WarningCode.NOTIFICATION_UNCORRELATED))) {
            askNext(refusal);
        } else {
            outcome.refused(refusal);
        }
    }
}
