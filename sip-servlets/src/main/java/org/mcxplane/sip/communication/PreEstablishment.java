package org.mcxplane.sip.communication;

import static javax.servlet.sip.SipServletResponse.SC_BAD_REQUEST;
import static javax.servlet.sip.SipServletResponse.SC_NOT_ACCEPTABLE_HERE;

import java.io.IOException;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import javax.servlet.sip.SipServletRequest;
import org.mcxplane.media.cluster.Bindings;
import org.mcxplane.media.settings.Catalogue;
import org.mcxplane.protocols.mcdata.MalformedMessageException;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mcdata.McdataInfo;
import org.mcxplane.protocols.mcdata.RequestType;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.mcdata.WarningCode;
import org.mcxplane.protocols.msrp.MsrpUri;
import org.mcxplane.protocols.msrp.Remote;
import org.mcxplane.protocols.msrp.Reservation;
import org.mcxplane.protocols.sdp.LocalEnd;
import org.mcxplane.protocols.sdp.MsrpDescription;
import org.mcxplane.protocols.sdp.OfferAnswer;
import org.mcxplane.protocols.sdp.Setup;
import org.mcxplane.protocols.sdp.Transport;
import org.mcxplane.protocols.sip.McdataBodies;
import org.mcxplane.protocols.sip.Referral;
import org.mcxplane.sip.dialog.Reason;
import org.mcxplane.sip.message.ApplicationSessions;
import org.mcxplane.sip.message.Refusal;
import org.mcxplane.sip.preestablished.PreEstablishedSession;
import org.mcxplane.sip.preestablished.PreEstablishedSessions;

/** Sets up pre-established sessions, and starts communications in them (TS 24.282 18.3.2, 9.2.5). Thread-safe. */
final class PreEstablishment {
    /** These answer the REFER. The controlling function's come after its 200, whether or not it is this node. */
    private static final Set<WarningCode> OWN_REFUSALS = Set.of(
            WarningCode.USER_UNKNOWN,
            WarningCode.TRANSMIT_NOT_AUTHORISED,
            WarningCode.ONE_TO_ONE_SESSION_NOT_AUTHORISED,
            WarningCode.TARGET_NOT_AUTHORISED);

    private final Communications node;
    private final PreEstablishedSessions sessions;

    PreEstablishment(Communications node, Bindings bindings) {
        this.node = node;
        sessions = new PreEstablishedSessions(bindings);
    }

    void setUp(SipServletRequest invite, McdataId user, McdataBodies bodies) throws Refusal {
        if (!node.settings.get(Catalogue.SIP_PRE_ESTABLISHED)) {
            throw new Refusal(WarningCode.PRE_ESTABLISHED_NOT_SUPPORTED);
        }
        InitialRequest.requireService(invite, Service.SDS_SESSION);
        String sdp = InitialRequest.sdp(bodies);
        MsrpDescription offer = node.peers.offer(Service.SDS_SESSION, sdp);
        SessionQuota.Place place = node.quota.take(user, Remote.Kind.CLIENT);
        Reservation reservation = node.distribution.reserve(offer.transport() == Transport.TLS);
        Runnable free = () -> {
            place.free();
            reservation.close();
        };
        try {
            MsrpUri uri = reservation.uri();
            LocalEnd local = node.peers.localEnd(uri, Optional.empty());
            BooleanSupplier outdated = () -> uri.secure()
                    && !local.fingerprint().equals(node.peers.ports().fingerprint());
            OfferAnswer media = OfferAnswer.answering(Service.SDS_SESSION, local, Setup.PASSIVE, offer);
            // An address outside the media networks is refused now, not at the first communication.
            node.peers.of(media, Remote.Kind.CLIENT);
            PreEstablishedSession.Media end = new PreEstablishedSession.Media(uri, sdp, media, outdated, free);
            new PreEstablishedSession(sessions, user, invite, end, node.clock, node.timers()).start();
        } catch (Refusal | RuntimeException e) {
            free.run();
            throw e;
        }
    }

    void refer(SipServletRequest refer, McdataId sender) throws Refusal, IOException {
        // The container makes a dialog of a REFER, which no subscription will end.
        ApplicationSessions.letExpire(refer.getApplicationSession());
        PreEstablishedSession session = sessions.namedBy(refer, sender);
        String referTo = Optional.ofNullable(refer.getHeader("Refer-To")).orElse("");
        if (Referral.isLeaving(referTo)) {
            session.leave(refer, referTo);
            return;
        }
        node.newWork.requireServing();
        node.newWork.requireRoom(refer);
        Invitation invitation = invitation(refer, sender, session.media());
        Audience audience;
        try {
            audience = node.authorisation.fromClient(invitation);
        } catch (Refusal refusal) {
            if (refusal.code().filter(OWN_REFUSALS::contains).isPresent()) {
                throw refusal;
            }
            node.newWork.refused(refer, refusal);
            ReferringCaller.refuse(session.accept(refer), invitation, refusal);
            return;
        }
        ReferringCaller caller = new ReferringCaller(node, session.accept(refer), invitation);
        try {
            Junction.start(node, audience, caller, Optional.of(refer));
        } catch (RuntimeException e) {
            caller.release(new Reason(Refusal.UNAVAILABLE, "an internal error of the server"));
            throw e;
        }
    }

    private Invitation invitation(SipServletRequest refer, McdataId sender, PreEstablishedSession.Media media)
            throws Refusal {
        McdataBodies bodies;
        try {
            bodies = Referral.read(refer.getContentType(), refer.getRawContent())
                    .orElseThrow(() -> new Refusal(WarningCode.CALLED_PARTY_UNDETERMINED));
        } catch (MalformedMessageException | IOException e) {
            throw new Refusal(SC_BAD_REQUEST, String.valueOf(e.getMessage()));
        }
        Optional<Service> service =
                bodies.info().flatMap(McdataInfo::requestType).map(RequestType::service);
        if (service.equals(Optional.of(Service.FILE_DISTRIBUTION))) {
            throw new Refusal(SC_NOT_ACCEPTABLE_HERE, "a pre-established session carries no files");
        }
        if (service.equals(Optional.of(Service.IP_CONNECTIVITY))) {
            throw new Refusal(SC_NOT_ACCEPTABLE_HERE, "a pre-established session carries no tunnel");
        }
        Invitation invitation = new InitialRequest(
                        refer, bodies.withSdp(bodies.sdp().orElse(media.offer())), node.peers)
                .originating(sender);
        if ((invitation.offer().transport() == Transport.TLS) != media.uri().secure()) {
            throw new Refusal(SC_NOT_ACCEPTABLE_HERE, "the offer is not on the transport of the session");
        }
        return invitation;
    }

    /** The user's pre-established session if it has a free one, and otherwise, or if that fails, the given leg. */
    TerminatingLeg legTo(McdataId user, TerminatingLeg otherwise) {
        return new CarriedCallee(node, sessions, user, otherwise);
    }

    void close() {
        sessions.releaseAll(new Reason(Refusal.UNAVAILABLE, "the server is stopping"));
    }
}
