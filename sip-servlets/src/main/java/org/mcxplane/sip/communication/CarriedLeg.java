package org.mcxplane.sip.communication;

import java.util.Optional;
import org.mcxplane.media.distribution.Leg;
import org.mcxplane.protocols.msrp.MsrpPath;
import org.mcxplane.protocols.msrp.MsrpUri;
import org.mcxplane.protocols.msrp.Remote;
import org.mcxplane.protocols.sdp.OfferAnswer;
import org.mcxplane.sip.dialog.DialogHeaders;
import org.mcxplane.sip.dialog.Mailbox;
import org.mcxplane.sip.dialog.Reason;
import org.mcxplane.sip.message.Refusal;
import org.mcxplane.sip.preestablished.CarriedCall;

/** Joins a call in a pre-established session to its media leg, and hands its news to the communication's Mailbox. */
abstract class CarriedLeg implements CarriedCall.Owner {
    private final MediaPeers peers;
    private final LegContext context;
    private final MsrpUri uri;
    private final Mailbox mailbox;

    /** The path that this node relays for. It is set before the client is told of the communication. */
    volatile Optional<MsrpPath> behind = Optional.empty();

    CarriedLeg(MediaPeers peers, LegContext context, MsrpUri uri) {
        this.uri = uri;
        this.peers = peers;
        this.context = context;
        mailbox = context.dialogs().mailbox();
    }

    /** The media leg has been connected to this path of the client's. */
    void connected(MsrpPath path) {}

    /** Deals with an end that comes before the leg has begun. False if it has begun. */
    abstract boolean endedEarly(Optional<Reason> reason);

    @Override
    public final DialogHeaders headers() {
        return context.dialogs().headers();
    }

    @Override
    public final void takeOver() {
        context.leg().takeOver(uri);
    }

    @Override
    public final void negotiated(OfferAnswer sdp) throws Refusal {
        Leg.Peer peer = peers.of(sdp, Remote.Kind.CLIENT).relayingFor(behind);
        takeOver();
        context.leg().connect(peer);
        MsrpPath path = sdp.remotePath();
        mailbox.post(() -> connected(path));
    }

    @Override
    public final void left(Optional<Reason> reason) {
        mailbox.post(() -> {
            if (!endedEarly(reason)) {
                context.leave(reason);
            }
        });
    }

    @Override
    public final void broke(String cause) {
        mailbox.post(() -> {
            if (!endedEarly(Optional.empty())) {
                context.leg().fail(cause);
            }
        });
    }
}
