package org.mcxplane.client.sip;

import java.text.ParseException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import javax.sip.Dialog;
import javax.sip.InvalidArgumentException;
import javax.sip.ServerTransaction;
import javax.sip.SipException;
import javax.sip.message.Message;
import javax.sip.message.Request;
import javax.sip.message.Response;
import org.mcxplane.protocols.mcdata.MalformedMessageException;
import org.mcxplane.protocols.sdp.Negotiation;
import org.mcxplane.protocols.sdp.OfferAnswer;
import org.mcxplane.protocols.sdp.UnacceptableSdpException;
import org.mcxplane.protocols.sip.McdataBodies;
import org.mcxplane.protocols.sip.SessionTimer;
import org.mcxplane.protocols.sip.SessionTimer.Refresher;
import org.mcxplane.protocols.sip.WarningHeader;

/** Keeps a confirmed dialog alive: re-INVITE and UPDATE in both directions, and the session timer (RFC 4028). */
final class ConfirmedDialog {
    private static final String SESSION_EXPIRES = "Session-Expires";
    private static final int RETRIES_AN_INTERVAL = 16;

    private final Call call;
    private final Dialog dialog;
    private final Negotiation sdp;
    private final String contact;
    private Duration interval;
    private boolean peerTakesUpdate;
    private boolean answerDueInAck;
    private Future<?> refresh = CompletableFuture.completedFuture(null);
    private Future<?> expiry = refresh;

    ConfirmedDialog(Call call, Dialog dialog, Negotiation sdp, String contact, Duration interval) {
        this.call = call;
        this.dialog = dialog;
        this.sdp = sdp;
        this.contact = contact;
        this.interval = interval;
    }

    /** The headers of a request that starts or refreshes a session, and of its 2xx. */
    static void describe(Message message, String contact, SessionTimer timer) throws ParseException {
        Messages.set(message, "Contact", contact);
        Messages.allow(message);
        Messages.add(message, "Supported", "timer");
        Messages.add(message, SESSION_EXPIRES, timer.value());
    }

    Dialog dialog() {
        return dialog;
    }

    /** Sends the 2xx to an INVITE or an UPDATE. Unless told otherwise we refresh (TS 24.282 9.2.4.2.4). */
    void accept(ServerTransaction transaction, boolean withSdp)
            throws SipException, ParseException, InvalidArgumentException, MalformedMessageException {
        Request request = transaction.getRequest();
        boolean supported = Messages.lists(request, "Supported", "timer");
        SessionTimer timer = SessionTimer.of(interval, Refresher.UAS)
                .answer(Messages.value(request, SESSION_EXPIRES), Messages.value(request, "Min-SE"), supported);
        Response ok = Messages.response(Response.OK, request);
        describe(ok, contact, timer);
        if (supported) {
            Messages.add(ok, "Require", "timer");
        }
        if (withSdp) {
            Messages.setBodies(ok, McdataBodies.NONE.withSdp(sdp.localSdp()));
        }
        transaction.sendResponse(ok);
        restart(request, timer, Refresher.UAS);
    }

    /** Takes the 2xx to a request of ours. If the peer has no timers, we refresh on our own (RFC 4028 7.2). */
    void accepted(Response ok, boolean withAnswer) {
        try {
            if (withAnswer) {
                takeAnswer(ok);
            }
            SessionTimer timer =
                    SessionTimer.parse(Messages.value(ok, SESSION_EXPIRES)).orElse(SessionTimer.of(interval));
            restart(ok, timer, Refresher.UAC);
        } catch (MalformedMessageException | UnacceptableSdpException e) {
            failOn(e);
        }
    }

    private void takeAnswer(Message message) throws MalformedMessageException, UnacceptableSdpException {
        String answer =
                Messages.bodies(message).sdp().orElseThrow(() -> new MalformedMessageException("it has no SDP"));
        checkPath(answer);
        sdp.takeAnswer(answer);
    }

    private void checkPath(String description) throws UnacceptableSdpException {
        if (sdp instanceof OfferAnswer msrp && !call.followsNewPath()) {
            msrp.requireSamePath(description);
        }
    }

    private void failOn(Exception wrong) {
        call.fail(SipFailure.of("the server's answer is unusable: " + wrong.getMessage()));
    }

    /** Answers a re-INVITE or an UPDATE. False if it was refused. */
    boolean answer(ServerTransaction transaction) throws SipException, ParseException, InvalidArgumentException {
        Request request = transaction.getRequest();
        boolean invite = request.getMethod().equals(Request.INVITE);
        try {
            Optional<String> offer = Messages.bodies(request).sdp();
            if (offer.isPresent()) {
                checkPath(offer.get());
                sdp.answerAgain(offer.get());
            }
            accept(transaction, invite || offer.isPresent());
            answerDueInAck |= invite && offer.isEmpty();
            return true;
        } catch (MalformedMessageException | UnacceptableSdpException e) {
            int status = e instanceof UnacceptableSdpException ? Response.NOT_ACCEPTABLE_HERE : Response.BAD_REQUEST;
            transaction.sendResponse(
                    Messages.refusal(status, request, new WarningHeader(String.valueOf(e.getMessage()))));
            return false;
        }
    }

    void acknowledged(Request ack) {
        if (answerDueInAck) {
            answerDueInAck = false;
            try {
                takeAnswer(ack);
            } catch (MalformedMessageException | UnacceptableSdpException e) {
                failOn(e);
            }
        }
    }

    private void restart(Message fromPeer, SessionTimer timer, Refresher ourRole) {
        stop();
        if (call.hasEnded()) {
            return;
        }
        peerTakesUpdate |= Messages.lists(fromPeer, "Allow", Request.UPDATE);
        interval = timer.interval();
        expiry = call.stack.after(timer.expireAfter(), () -> call.lapse("the session timer ran out"));
        if (timer.isRefreshedBy(ourRole)) {
            refreshAfter(timer.refreshAfter());
        }
    }

    private void refreshAfter(Duration delay) {
        refresh = call.stack.after(delay, () -> call.stack.attempt(this::sendRefresh, this::refreshFailed));
    }

    private void sendRefresh() throws SipException, ParseException {
        boolean invite = !peerTakesUpdate;
        Request request = dialog.createRequest(invite ? Request.INVITE : Request.UPDATE);
        describe(request, contact, SessionTimer.of(interval, Refresher.UAC));
        if (invite) {
            Messages.setBodies(request, McdataBodies.NONE.withSdp(sdp.localSdp()));
        }
        call.stack.transactions.send(
                request, dialog, new Exchange(response -> refreshed(response, invite), this::refreshFailed));
    }

    private void refreshed(Response response, boolean invite) throws SipException, InvalidArgumentException {
        if (Messages.isSuccess(response)) {
            if (invite) {
                dialog.sendAck(dialog.createAck(Messages.sequence(response)));
            }
            accepted(response, invite);
        } else if (response.getStatusCode() >= Response.OK) {
            refreshFailed(SipFailure.of(response));
        }
    }

    /** Only 408 and 481 end the session at once (RFC 4028 10); after others we try again until it expires. */
    private void refreshFailed(SipFailure failure) {
        if (failure.status() == Response.REQUEST_TIMEOUT
                || failure.status() == Response.CALL_OR_TRANSACTION_DOES_NOT_EXIST) {
            call.lapse("the session could not be refreshed: " + failure.cause());
        } else if (!call.hasEnded()) {
            refresh.cancel(false);
            refreshAfter(interval.dividedBy(RETRIES_AN_INTERVAL));
        }
    }

    void stop() {
        refresh.cancel(false);
        expiry.cancel(false);
    }
}
