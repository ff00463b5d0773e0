package org.mcxplane.client.sip;

import java.text.ParseException;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import javax.sip.ClientTransaction;
import javax.sip.Dialog;
import javax.sip.InvalidArgumentException;
import javax.sip.SipException;
import javax.sip.message.Request;
import javax.sip.message.Response;
import org.jspecify.annotations.Nullable;
import org.mcxplane.protocols.mcdata.MalformedMessageException;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.sdp.Negotiation;
import org.mcxplane.protocols.sip.McdataBodies;
import org.mcxplane.protocols.sip.SessionTimer;

/** A call that we make (TS 24.282 9.2.3.2.3, 9.2.4.2.3, 10.2.5.2.3). */
sealed class OutgoingCall extends Call permits PreEstablishedSession {
    /** Just short of the three minutes after which proxies and JAIN-SIP drop an unanswered INVITE. */
    static final Duration ANSWER_TIME = Duration.ofSeconds(170);

    /** 64 times T1 (RFC 3261 9.1). */
    private static final Duration CANCEL_TIME = Duration.ofSeconds(32);

    private static final int INTERVAL_TOO_SMALL = 422;

    private final Negotiation sdp;
    private final Identity.Series series;
    private final Service service;
    private final McdataBodies bodies;
    private Duration interval;
    private long sequence;
    private @Nullable ClientTransaction invite;
    private boolean proceeding;
    private int otherServers;

    OutgoingCall(UserAgent agent, Identity.Series series, Service service, McdataBodies bodies, Negotiation sdp) {
        super(agent, series.callId());
        this.series = series;
        this.service = service;
        this.bodies = bodies;
        this.sdp = sdp;
        interval = agent.sessionInterval();
        otherServers = stack.servers.all.size() - 1;
    }

    void invite() {
        stack.pauses.turnAway();
        servedBy(stack.servers.current());
        stack.attempt(this::sendInvite, this::notTaken);
    }

    /** An INVITE that a node may have taken is not sent to another, but made anew by whoever wants it. */
    private void notTaken(SipFailure failure) {
        if (failure.interrupted() && !hasEnded() && stack.pauses.spareOtherThan(server()) && otherServers-- > 0) {
            invite();
        } else {
            abandon(failure);
        }
    }

    private void sendInvite() throws SipException, ParseException {
        Request request = agent.identity().toService(Request.INVITE, service, series, ++sequence);
        ConfirmedDialog.describe(request, agent.identity().contact(service), SessionTimer.of(interval));
        if (!interval.equals(agent.sessionInterval())) {
            Messages.add(request, "Min-SE", String.valueOf(interval.toSeconds()));
        }
        Messages.setBodies(request, bodies.withSdp(sdp.localSdp()));
        proceeding = false;
        giveUpAfter(ANSWER_TIME, "nobody answered");
        invite = stack.transactions.send(request, null, new Exchange(this::responded, this::abandon));
    }

    private void responded(Response response) throws SipException, ParseException, InvalidArgumentException {
        if (response.getStatusCode() < Response.OK) {
            boolean cancelWaits = hasEnded() && !proceeding;
            proceeding = true;
            if (cancelWaits) {
                cancel();
            }
        } else if (Messages.isSuccess(response)) {
            answered(response);
        } else if (response.getStatusCode() == INTERVAL_TOO_SMALL && !hasEnded() && raiseInterval(response)) {
            invite();
        } else {
            notTaken(SipFailure.of(response));
        }
    }

    private boolean raiseInterval(Response response) {
        Duration asked = interval;
        try {
            interval = SessionTimer.parse(Messages.value(response, "Min-SE"))
                    .map(SessionTimer::interval)
                    .orElse(asked);
        } catch (MalformedMessageException unusable) {
            return false;
        }
        return interval.compareTo(asked) > 0;
    }

    private void answered(Response ok) throws SipException, ParseException, InvalidArgumentException {
        Dialog dialog = Objects.requireNonNull(invite).getDialog();
        dialog.sendAck(dialog.createAck(Messages.sequence(ok)));
        if (hasEnded()) {
            // The answer crossed our CANCEL.
            sendBye(dialog, false);
            return;
        }
        ConfirmedDialog confirmed =
                new ConfirmedDialog(this, dialog, sdp, agent.identity().contact(service), interval);
        confirm(confirmed);
        identifyBy(ok);
        confirmed.accepted(ok, true);
        established();
    }

    /** A CANCEL must wait for a provisional response (RFC 3261 9.1). */
    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // It is never called off.
    void leaveEarly(SipFailure cause) {
        // No timer of the stack ends an INVITE that has had a provisional response and then none.
        stack.after(CANCEL_TIME, () -> {
            Optional.ofNullable(invite).ifPresent(stack.transactions::forget);
            abandon(cause);
        });
        if (proceeding) {
            cancel();
        }
    }

    /** If it fails, the INVITE's final response is already on its way. */
    private void cancel() {
        stack.attempt(
                () -> stack.transactions.send(
                        Objects.requireNonNull(invite).createCancel(), null, Exchange.of(() -> {}, failure -> {})),
                failure -> {});
    }
}
