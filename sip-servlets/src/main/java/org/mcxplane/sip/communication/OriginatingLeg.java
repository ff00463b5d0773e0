package org.mcxplane.sip.communication;

import javax.servlet.sip.SipServletRequest;
import org.mcxplane.media.distribution.Leg;
import org.mcxplane.protocols.sdp.OfferAnswer;
import org.mcxplane.sip.dialog.DialogContext;
import org.mcxplane.sip.dialog.IncomingInvite;
import org.mcxplane.sip.dialog.Reason;
import org.mcxplane.sip.message.Refusal;

/** Joins the caller's dialog to its media leg. */
final class OriginatingLeg implements IncomingInvite.Listener {
    private final Leg leg;
    private final OfferAnswer media;
    private final MediaPeers peers;
    private final Leg.Peer offered;
    private final SessionQuota.Place place;
    private final IncomingInvite invite;
    private final Runnable abandoned;

    /** @param abandoned is run if the caller cancels */
    OriginatingLeg(
            Communications node,
            DialogContext context,
            SipServletRequest request,
            Leg leg,
            OfferAnswer media,
            Runnable abandoned)
            throws Refusal {
        this.leg = leg;
        this.media = media;
        this.abandoned = abandoned;
        peers = node.peers;
        offered = peers.of(media);
        invite = new IncomingInvite(context, request, this);
        place = node.quota.take(leg.user());
    }

    boolean isPending() {
        return invite.isPending();
    }

    void accept() {
        // A passive end is ready before its answer leaves. An active one waits until the caller has that answer.
        if (!media.isActive()) {
            leg.connect(offered);
        }
        invite.accept(media);
    }

    void refuse(Refusal refusal) {
        broke("it was refused with " + refusal.status());
        invite.refuse(refusal);
    }

    void release(Reason reason) {
        place.free();
        invite.release(reason);
    }

    @Override
    public void confirmed() {
        if (media.isActive()) {
            leg.connect(offered);
        }
    }

    @Override
    public void negotiated() throws Refusal {
        leg.connect(peers.of(media));
    }

    @Override
    public void cancelled() {
        abandoned.run();
        broke("it cancelled");
    }

    @Override
    public void left() {
        place.free();
        leg.leave();
    }

    @Override
    public void broke(String cause) {
        place.free();
        leg.fail(cause);
    }
}
