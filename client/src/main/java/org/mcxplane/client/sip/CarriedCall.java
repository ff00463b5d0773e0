package org.mcxplane.client.sip;

import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import javax.sip.ClientTransaction;
import javax.sip.Dialog;
import javax.sip.ServerTransaction;
import javax.sip.SipException;
import javax.sip.header.ContactHeader;
import javax.sip.header.ReasonHeader;
import javax.sip.message.Request;
import javax.sip.message.Response;
import org.jspecify.annotations.Nullable;
import org.mcxplane.protocols.mcdata.CommunicationState;
import org.mcxplane.protocols.sdp.OfferAnswer;
import org.mcxplane.protocols.sip.McdataBodies;
import org.mcxplane.protocols.sip.Referral;
import org.mcxplane.protocols.sip.WarningHeader;

/**
 * One communication in a pre-established session (TS 24.282 9.2.5). It holds the session until the server and our media
 * are both done with it, so that nothing of it is taken for a part of the next.
 */
public final class CarriedCall extends Call implements Invitation {
    /** 64 times T1. */
    private static final Duration LEAVING_TIME = Duration.ofSeconds(32);

    private static final long NO_INVITE = -1;

    /** Also hears what only a communication in a pre-established session can come to. */
    public interface Listener extends Call.Listener {
        /** Instead of any other call: the session cannot carry it, but an INVITE of its own may. */
        void notCarried();

        /** After {@link #ended}: the server is done with it too, though it may leave the MSRP connection open. */
        void over();
    }

    private final PreEstablishedSession session;
    private String identity;
    private @Nullable Listener listener;
    private @Nullable ServerTransaction offer;
    private @Nullable ClientTransaction unansweredRefer;
    private Future<?> leavingDeadline = CompletableFuture.completedFuture(null);
    private long startingInvite = NO_INVITE;
    private boolean started;
    private boolean atServer;
    private boolean mediaDone;

    CarriedCall(PreEstablishedSession session) {
        super(session.agent, session.callId);
        this.session = session;
        identity = session.uri().toString();
    }

    @Override
    Server server() {
        return session.server();
    }

    /** The offers and answers of the session, which hold for each of its communications. */
    public OfferAnswer sdp() {
        return session.sdp;
    }

    /** Asks for a communication, with the bodies that its INVITE would have. */
    public void refer(McdataBodies bodies, Listener newListener) {
        stack.run(
                () -> {
                    if (session.hasEnded()) {
                        newListener.notCarried();
                        return;
                    }
                    listener = newListener;
                    listen(newListener);
                    String part = Messages.randomToken() + "@mcx.invalid";
                    Request refer = session.refer("<cid:" + part + '>');
                    Messages.add(refer, "Require", Referral.WITH_LIST);
                    Messages.add(refer, "Content-ID", '<' + part + '>');
                    Messages.add(refer, "Content-Disposition", "recipient-list");
                    Messages.setBody(refer, Referral.write(bodies));
                    atServer = true;
                    giveUpAfter(OutgoingCall.ANSWER_TIME, "nobody answered");
                    send(refer, this::referred, this::referRefused);
                },
                this::referRefused);
    }

    private void referred() {
        if (hasEnded()) {
            sendLeaving();
        }
    }

    /** A code of TS 24.282 4.9 is about the communication; any other refusal is about the session. */
    private void referRefused(SipFailure failure) {
        if (failure.warning().flatMap(WarningHeader::code).isPresent()) {
            over(failure);
            return;
        }
        notCarried(failure);
        if (failure.status() != Response.BUSY_HERE) {
            session.fail(failure);
        }
    }

    /** One that we asked for can still go another way, as long as no media has flowed. */
    void notCarried(SipFailure cause) {
        if (listener != null && offer == null && !started && !hasEnded()) {
            listener.notCarried();
            listener = null;
            listen(null);
        }
        over(cause);
    }

    private void send(Request refer, Runnable accepted, Consumer<SipFailure> refused) throws SipException {
        unansweredRefer = stack.transactions.send(
                refer, null, Exchange.of(() -> answered(accepted), failure -> answered(() -> refused.accept(failure))));
    }

    private void answered(Runnable then) {
        // JAIN-SIP makes a dialog for the subscription that Refer-Sub has turned off.
        Optional.ofNullable(unansweredRefer).map(ClientTransaction::getDialog).ifPresent(Dialog::delete);
        unansweredRefer = null;
        then.run();
        freeIfDone();
    }

    void offered(ServerTransaction invite) {
        offer = invite;
    }

    /** Answers 200 to the re-INVITE that offered it. */
    public void accept(Listener newListener) {
        stack.run(
                () -> {
                    listener = newListener;
                    listen(newListener);
                    ServerTransaction invite = Objects.requireNonNull(offer);
                    if (!hasEnded() && session.answer(invite)) {
                        atServer = true;
                        startWith(invite.getRequest());
                    } else {
                        over(SipFailure.of("the server's offer was unusable"));
                    }
                },
                session::fail);
    }

    @Override
    public void refuse(int status, WarningHeader warning) {
        stack.run(
                () -> {
                    mediaDone = true;
                    over(SipFailure.of(warning.text()));
                    ServerTransaction invite = Objects.requireNonNull(offer);
                    invite.sendResponse(Messages.refusal(status, invite.getRequest(), warning));
                },
                session::fail);
    }

    /** Takes a re-INVITE that has been answered. */
    void told(CommunicationState state, Request invite) {
        if (!atServer) {
            return;
        }
        if (state == CommunicationState.ESTABLISH_SUCCESS) {
            startWith(invite);
        } else if (state != CommunicationState.ESTABLISH_FAIL) {
            over(SipFailure.endedBy(invite));
        } else if (invite.getHeader(ReasonHeader.NAME) instanceof ReasonHeader reason) {
            over(SipFailure.of(reason));
        } else {
            over(SipFailure.of("the server could not set the communication up"));
        }
    }

    /** The media starts with the ACK, which may hold the answer. */
    private void startWith(Request invite) {
        if (invite.getHeader(ContactHeader.NAME) instanceof ContactHeader contact) {
            identity = contact.getAddress().getURI().toString();
        }
        startingInvite = Messages.sequence(invite);
        if (!hasEnded()) {
            awaitAck();
        }
    }

    @Override
    void acknowledged(Request ack) {
        if (Messages.sequence(ack) == startingInvite && !started) {
            started = true;
            established();
        }
    }

    @Override
    void leaveEarly(SipFailure cause) {
        sendLeaving();
    }

    /** TS 24.282 9.2.5.4. It waits for the answer to our first REFER, which it could overtake. */
    private void sendLeaving() {
        if (atServer && unansweredRefer == null) {
            leavingDeadline = stack.after(
                    LEAVING_TIME, () -> session.fail(SipFailure.of("the server did not end a communication")));
            // If it is refused, the server's own end of the communication has crossed it.
            stack.attempt(
                    () -> send(session.refer(Referral.leaving(identity)), () -> {}, failure -> {}), session::fail);
        }
    }

    private void over(SipFailure cause) {
        atServer = false;
        leavingDeadline.cancel(false);
        abandon(cause);
        if (listener != null) {
            listener.over();
        }
        freeIfDone();
    }

    /**
     * From any thread: our MSRP session has closed.
     *
     * @param clean false if a SEND of ours may still be on its way. The pre-established session is then given up, or
     *     the server could deliver that SEND in the next communication
     */
    public void mediaEnded(boolean clean) {
        stack.run(
                () -> {
                    mediaDone = true;
                    if (!clean) {
                        session.fail(SipFailure.of("a communication ended in the middle of a message"));
                    }
                    freeIfDone();
                },
                Stack::log);
    }

    private void freeIfDone() {
        if (mediaDone && !atServer && unansweredRefer == null) {
            session.free(this);
        }
    }
}
