package org.mcxplane.client.sip;

import java.text.ParseException;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import javax.sip.Dialog;
import javax.sip.InvalidArgumentException;
import javax.sip.ServerTransaction;
import javax.sip.SipException;
import javax.sip.header.ReasonHeader;
import javax.sip.message.Message;
import javax.sip.message.Request;
import javax.sip.message.Response;
import org.jspecify.annotations.Nullable;

/** An INVITE and the dialog that it makes, until either side ends it. */
public abstract sealed class Call permits OutgoingCall, IncomingCall, CarriedCall {
    /** What becomes of a call. */
    public interface Listener {
        /** Offer and answer are agreed: the media may start. */
        void established();

        /** The last call: the INVITE failed, or a BYE was sent or received. */
        void ended(SipFailure cause);

        /** Whether the call's server is to be watched now. It is asked often, on the signalling thread. */
        default boolean awaitsServer() {
            return false;
        }

        /** The call's server has probably died. The call goes on unless it is hung up. */
        default void serverLost(SipFailure cause) {}

        /** The call is about to end, because its session could not be refreshed. */
        default void lapsing() {}
    }

    /** 64 times T1 (RFC 3261 13.3.1.4). */
    private static final Duration ACK_TIME = Duration.ofSeconds(32);

    final UserAgent agent;
    final Stack stack;
    final String callId;
    private Server server;
    private final CompletableFuture<@Nullable Void> finished = new CompletableFuture<>();
    private Future<?> deadline = CompletableFuture.completedFuture(null);
    private @Nullable Listener listener;
    private @Nullable ConfirmedDialog confirmed;
    private @Nullable SipFailure endedBy;
    private volatile String sessionIdentity = "";

    Call(UserAgent agent, String callId) {
        this.agent = agent;
        this.callId = callId;
        stack = agent.stack();
        server = stack.servers.current();
    }

    /** The node that has the dialog. */
    Server server() {
        return server;
    }

    void servedBy(Server node) {
        server = node;
        stack.servers.pin(callId, node);
    }

    boolean awaitsServer() {
        return listener != null && !hasEnded() && listener.awaitsServer();
    }

    void serverLost(SipFailure cause) {
        if (listener != null && !hasEnded()) {
            listener.serverLost(cause);
        }
    }

    /** From any thread: asks now whether the call's server lives. If not, the listener is told. */
    public void doubtServer() {
        stack.run(() -> agent.doubt(server()), Stack::log);
    }

    /**
     * Ends the call in whatever state it is: by BYE, CANCEL or a refusal.
     *
     * @param succeeded what the Reason header says of the transmission (TS 24.282 9.2.3.2.3)
     */
    public void hangUp(boolean succeeded) {
        stack.run(() -> leave(succeeded, SipFailure.of("we ended the session")), this::abandon);
    }

    /** The URI in the server's first Contact, by which it knows the communication; empty before that has come. */
    public String sessionIdentity() {
        return sessionIdentity;
    }

    void identifyBy(Message fromServer) {
        sessionIdentity = Messages.uri(fromServer, "Contact").orElse("");
    }

    /** Completes when the call has ended and its last request has been answered. */
    CompletableFuture<@Nullable Void> finished() {
        return finished;
    }

    /** Ends a call whose INVITE has no final response yet. */
    abstract void leaveEarly(SipFailure cause) throws SipException, ParseException, InvalidArgumentException;

    void listen(@Nullable Listener newListener) {
        listener = newListener;
        if (newListener != null && endedBy != null) {
            newListener.ended(endedBy);
        }
    }

    void confirm(ConfirmedDialog agreed) {
        confirmed = agreed;
    }

    boolean isConfirmed() {
        return confirmed != null;
    }

    Dialog dialog() {
        return Objects.requireNonNull(confirmed).dialog();
    }

    /** Answers a re-INVITE or an UPDATE. False if it was refused. */
    boolean answer(ServerTransaction transaction) throws SipException, ParseException, InvalidArgumentException {
        return Objects.requireNonNull(confirmed).answer(transaction);
    }

    /** Whether a later offer or answer may change the server's MSRP path. */
    boolean followsNewPath() {
        return false;
    }

    boolean hasEnded() {
        return endedBy != null;
    }

    void established() {
        deadline.cancel(false);
        if (listener != null && !hasEnded()) {
            listener.established();
        }
    }

    /** Ends the call after this time, unless it is established by then. */
    void giveUpAfter(Duration time, String cause) {
        deadline.cancel(false);
        deadline = stack.after(time, () -> fail(SipFailure.of(cause + " in " + time.toSeconds() + " s")));
    }

    void awaitAck() {
        giveUpAfter(ACK_TIME, "the server did not acknowledge our answer");
    }

    void lapse(String cause) {
        if (listener != null) {
            listener.lapsing();
        }
        fail(SipFailure.of(cause));
    }

    void fail(SipFailure cause) {
        stack.attempt(() -> leave(false, cause), this::abandon);
    }

    private void leave(boolean succeeded, SipFailure cause)
            throws SipException, ParseException, InvalidArgumentException {
        if (hasEnded()) {
            return;
        }
        end(cause);
        if (confirmed == null) {
            leaveEarly(cause);
        } else {
            sendBye(confirmed.dialog(), succeeded);
        }
    }

    void sendBye(Dialog dialog, boolean succeeded) throws SipException, ParseException {
        Request bye = dialog.createRequest(Request.BYE);
        Messages.add(
                bye,
                ReasonHeader.NAME,
                succeeded
                        ? "SIP;cause=200;text=\"transmission succeeded\""
                        : "SIP;cause=480;text=\"transmission failed\"");
        stack.transactions.send(bye, dialog, Exchange.of(this::finish, failure -> finish()));
    }

    /** Ends the call with nothing more to send. */
    void abandon(SipFailure cause) {
        end(cause);
        finish();
    }

    void end(SipFailure cause) {
        if (hasEnded()) {
            return;
        }
        endedBy = cause;
        deadline.cancel(false);
        if (confirmed != null) {
            confirmed.stop();
        }
        if (listener != null) {
            listener.ended(cause);
        }
    }

    private void finish() {
        agent.forget(this);
        finished.complete(null);
    }

    void acknowledged(Request ack) {
        if (confirmed != null) {
            confirmed.acknowledged(ack);
        }
    }

    /** A request in this call's dialog. */
    void request(ServerTransaction transaction) throws SipException, ParseException, InvalidArgumentException {
        Request request = transaction.getRequest();
        if (request.getMethod().equals(Request.BYE)) {
            try {
                transaction.sendResponse(Messages.response(Response.OK, request));
            } finally {
                abandon(SipFailure.endedBy(request));
            }
        } else if (confirmed == null || hasEnded()) {
            transaction.sendResponse(Messages.response(Response.CALL_OR_TRANSACTION_DOES_NOT_EXIST, request));
        } else {
            answer(transaction);
        }
    }
}
