package org.mcxplane.sip.communication;

import java.util.Objects;
import java.util.Optional;
import javax.servlet.sip.SipServletRequest;
import org.jspecify.annotations.Nullable;
import org.mcxplane.media.distribution.Leg;
import org.mcxplane.protocols.msrp.MsrpPath;
import org.mcxplane.protocols.msrp.MsrpUri;
import org.mcxplane.protocols.msrp.Remote;
import org.mcxplane.protocols.sdp.MsrpDescription;
import org.mcxplane.protocols.sdp.OfferAnswer;
import org.mcxplane.protocols.sdp.Setup;
import org.mcxplane.protocols.sip.WarningHeader;
import org.mcxplane.sip.dialog.IncomingInvite;
import org.mcxplane.sip.dialog.Reason;
import org.mcxplane.sip.message.Refusal;

/** The INVITE of a client or of another function, and the dialog that it makes. */
final class CallerDialog implements OriginatingLeg {
    private final Communications node;
    private final Remote.Kind kind;
    private final MsrpUri localUri;
    /** Until it is attached. */
    private @Nullable SipServletRequest request;

    private @Nullable Attached attached;

    CallerDialog(Communications node, SipServletRequest request, MsrpDescription offer, Remote.Kind kind) {
        this.node = node;
        this.request = request;
        this.kind = kind;
        localUri = node.peers.ports().answeringUri(offer.transport());
    }

    @Override
    public MsrpUri localUri() {
        return localUri;
    }

    @Override
    public void attach(LegContext context) throws Refusal {
        attached = new Attached(context, Objects.requireNonNull(request));
        request = null;
    }

    @Override
    public boolean isPending() {
        return attached != null && attached.invite.isPending();
    }

    @Override
    public void accept(Optional<MsrpPath> behind, Optional<WarningHeader> warning) {
        Objects.requireNonNull(attached).accept(behind, warning);
    }

    @Override
    public void refuse(Refusal refusal) {
        if (attached == null) {
            refusal.send(Objects.requireNonNull(request));
        } else {
            attached.place.free();
            attached.invite.refuse(refusal);
        }
    }

    @Override
    public void release(Reason reason) {
        if (attached != null) {
            attached.place.free();
            attached.invite.release(reason);
        }
    }

    /** Joins the dialog to its media leg. */
    private final class Attached implements IncomingInvite.Listener {
        private final LegContext context;
        private final Leg leg;
        private final IncomingInvite invite;
        private final SessionQuota.Place place;
        private Optional<MsrpPath> behind = Optional.empty();
        private OfferAnswer media;
        private Leg.Peer offered;
        private Runnable acknowledged = () -> {};

        Attached(LegContext context, SipServletRequest request) throws Refusal {
            this.context = context;
            leg = context.leg();
            // Made now, so that an offer that will not do is refused before anybody is invited.
            media = answer(context, behind);
            offered = node.peers.of(media, kind);
            invite = new IncomingInvite(context.dialogs(), request, this);
            place = node.quota.take(leg.user(), kind);
        }

        private OfferAnswer answer(LegContext of, Optional<MsrpPath> relayed) {
            Invitation invitation = of.invitation();
            return of.withBroadcast(
                    OfferAnswer.answering(
                            invitation.service(),
                            node.peers.localEnd(localUri, relayed),
                            Setup.PASSIVE,
                            invitation.offer()),
                    kind);
        }

        void accept(Optional<MsrpPath> relayed, Optional<WarningHeader> warning) {
            behind = relayed;
            media = answer(context, behind);
            offered = offered.relayingFor(behind);
            // A passive end is ready before its answer leaves. An active one waits until the caller has that answer.
            if (!media.isActive()) {
                leg.connect(offered);
            }
            acknowledged = node.newWork.answered();
            invite.accept(media, warning);
        }

        @Override
        public void confirmed() {
            acknowledged.run();
            if (media.isActive()) {
                leg.connect(offered);
            }
        }

        @Override
        public void negotiated() throws Refusal {
            leg.connect(node.peers.of(media, kind).relayingFor(behind));
        }

        @Override
        public void cancelled(Optional<Reason> reason) {
            context.departures().cancelled(reason);
            broke("it cancelled");
        }

        @Override
        public void left(Optional<Reason> reason) {
            place.free();
            context.leave(reason);
        }

        @Override
        public void broke(String cause) {
            place.free();
            leg.fail(cause);
        }
    }
}
