package org.mcxplane.sip.dialog;

import static javax.servlet.sip.SipServletResponse.SC_OK;

import java.io.IOException;
import java.util.Optional;
import java.util.function.Consumer;
import javax.servlet.sip.SipServletMessage;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.SipServletResponse;
import org.jspecify.annotations.Nullable;
import org.mcxplane.protocols.sdp.Negotiation;
import org.mcxplane.protocols.sip.SessionTimer;
import org.mcxplane.protocols.sip.WarningHeader;
import org.mcxplane.protocols.text.Printable;
import org.mcxplane.sip.message.Headers;
import org.mcxplane.sip.message.Refusal;
import org.mcxplane.sip.message.SessionHandler;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An INVITE to us, and the dialog that it makes if we accept it. */
public final class IncomingInvite {
    private static final Logger LOG = LoggerFactory.getLogger(IncomingInvite.class);

    /** Also hears of the time before the answer. */
    public interface Listener extends DialogListener {
        /** The caller gave up before it was answered. */
        void cancelled(Optional<Reason> reason);
    }

    private final DialogContext context;
    private final SessionTimer timer;
    private final Listener listener;
    /** Let go of with its answer, since the dialog may last for days. */
    private @Nullable SipServletRequest pending;

    private @Nullable Dialog dialog;

    /** @throws Refusal if its session timer will not do */
    public IncomingInvite(DialogContext context, SipServletRequest invite, Listener listener) throws Refusal {
        this.context = context;
        pending = invite;
        timer = context.timers().answer(invite);
        this.listener = listener;
        SessionHandler handler = message -> context.mailbox().post(() -> received(message));
        handler.attachTo(invite.getSession());
    }

    /** Whether it is still to be answered. */
    public boolean isPending() {
        return pending != null;
    }

    public void accept(Negotiation media, Optional<WarningHeader> warning) {
        accept(media, response -> warning.ifPresent(text -> Headers.warn(response, text)));
    }

    /** @param headers adds to the 2xx */
    public void accept(Negotiation media, Consumer<SipServletResponse> headers) {
        SipServletRequest invite = pending;
        pending = null;
        if (invite == null) {
            // It was cancelled or refused, and the listener knows.
            return;
        }
        try {
            Dialog answered = new Dialog(context, invite.getSession(), media, listener);
            SipServletResponse response = invite.createResponse(SC_OK);
            headers.accept(response);
            answered.accept(response, timer, Optional.of(media.localSdp()));
            dialog = answered;
        } catch (IOException | IllegalStateException e) {
            // The container answers a CANCEL by itself, and may have done so a moment before it tells us.
            LOG.info("The 200 to an INVITE was not sent: {}", Printable.line(e.toString()));
            listener.cancelled(Optional.empty());
        }
    }

    /** Once it is accepted: sends a re-INVITE, after those that were given before. */
    public void announce(Announcement announcement) {
        if (dialog != null) {
            dialog.announce(announcement);
        }
    }

    public void refuse(Refusal refusal) {
        SipServletRequest invite = pending;
        pending = null;
        if (invite != null) {
            refusal.send(invite);
        }
    }

    /** Ends it from our side, in whatever state it is. */
    public void release(Reason reason) {
        if (isPending()) {
            refuse(new Refusal(Refusal.UNAVAILABLE, reason.text()));
        } else if (dialog != null) {
            dialog.release(reason);
        }
    }

    private void received(SipServletMessage message) {
        if (dialog != null) {
            dialog.received(message);
        } else if (message instanceof SipServletRequest request) {
            receivedEarly(request);
        }
    }

    /** We send no provisional response with a tag, so only a CANCEL can name this INVITE. */
    private void receivedEarly(SipServletRequest request) {
        if (isPending() && request.getMethod().equals("CANCEL")) {
            pending = null;
            listener.cancelled(Reason.of(request));
        }
    }
}
