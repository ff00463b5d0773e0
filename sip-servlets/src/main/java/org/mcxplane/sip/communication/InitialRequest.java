package org.mcxplane.sip.communication;

import static javax.servlet.sip.SipServletResponse.SC_BAD_REQUEST;
import static javax.servlet.sip.SipServletResponse.SC_FORBIDDEN;
import static javax.servlet.sip.SipServletResponse.SC_NOT_ACCEPTABLE_HERE;

import java.util.Optional;
import javax.servlet.sip.SipServletRequest;
import org.mcxplane.media.spi.PublicIdentity;
import org.mcxplane.protocols.mcdata.FdSignalling;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mcdata.McdataInfo;
import org.mcxplane.protocols.mcdata.McdataMessage;
import org.mcxplane.protocols.mcdata.ProtectedMessage;
import org.mcxplane.protocols.mcdata.RequestType;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.mcdata.WarningCode;
import org.mcxplane.protocols.sdp.Description;
import org.mcxplane.protocols.sdp.TunnelDescription;
import org.mcxplane.protocols.sdp.UnacceptableSdpException;
import org.mcxplane.protocols.sip.FeatureTags;
import org.mcxplane.protocols.sip.McdataBodies;
import org.mcxplane.sip.message.Headers;
import org.mcxplane.sip.message.Identities;
import org.mcxplane.sip.message.PassedHeaders;
import org.mcxplane.sip.message.Refusal;

/** Reads the request for a communication at any hop (TS 24.282 9.2.3, 9.2.4, 10.2.5), and refuses a faulty one. */
final class InitialRequest {
    private final SipServletRequest request;
    private final McdataBodies bodies;
    private final McdataInfo info;
    private final RequestType type;
    private final Description offer;
    private final Optional<McdataMessage> fileSignalling;

    InitialRequest(SipServletRequest request, McdataBodies bodies, MediaPeers peers) throws Refusal {
        this.request = request;
        this.bodies = bodies;
        info = bodies.info().orElseThrow(() -> new Refusal(WarningCode.BODIES_MISSING));
        type = info.requestType()
                .orElseThrow(() ->
                        new Refusal(SC_FORBIDDEN, "mcdata-info has no request-type of an SDS, a file or a tunnel"));
        Service service = type.service();
        // For a REFER, the INVITE of its pre-established session has named the service.
        if (request.getMethod().equals("INVITE")) {
            requireService(request, service);
        }
        offer = service == Service.IP_CONNECTIVITY ? tunnel(sdp(bodies)) : peers.offer(service, sdp(bodies));
        fileSignalling = service == Service.FILE_DISTRIBUTION ? Optional.of(fileSignalling(bodies)) : Optional.empty();
    }

    static void requireService(SipServletRequest invite, Service service) throws Refusal {
        if (!FeatureTags.isRequested(service, Headers.all(invite, "Accept-Contact"))) {
            throw new Refusal(
                    SC_FORBIDDEN, "Accept-Contact must name " + service.featureTag() + " and " + service.icsi());
        }
    }

    static String sdp(McdataBodies bodies) throws Refusal {
        return bodies.sdp().orElseThrow(() -> new Refusal(SC_NOT_ACCEPTABLE_HERE, "there is no SDP offer"));
    }

    private static TunnelDescription tunnel(String sdp) throws Refusal {
        try {
            return TunnelDescription.parse(sdp);
        } catch (UnacceptableSdpException e) {
            throw new Refusal(SC_NOT_ACCEPTABLE_HERE, String.valueOf(e.getMessage()));
        }
    }

    private static McdataMessage fileSignalling(McdataBodies bodies) throws Refusal {
        return bodies.signalling().stream()
                .filter(message -> message instanceof FdSignalling || message instanceof ProtectedMessage)
                .findFirst()
                .orElseThrow(() -> new Refusal(WarningCode.BODIES_MISSING));
    }

    static boolean isFromFocus(SipServletRequest request) throws Refusal {
        return Headers.addresses(request, "Contact").stream()
                .anyMatch(contact -> contact.getParameter("isfocus") != null);
    }

    /** Of a controlling function's request: the URI in its Contact, whichever way that is to be reached. */
    static String sessionIdentity(SipServletRequest invite) {
        return invite.getHeader("Contact").replaceAll("^[^<]*<|>.*$|(?i:;transport=\\w+)", "");
    }

    /** Whether a function's request has passed the controlling function, which names the recipient in mcdata-info. */
    boolean isTerminating() {
        return info.requestUri().isPresent()
                && (type.isGroup()
                        ? info.callingGroup().isPresent()
                        : bodies.targets().isEmpty());
    }

    /** To be believed of a function only. */
    McdataId callingUser() throws Refusal {
        return info.callingUser().orElseThrow(() -> new Refusal(WarningCode.USER_UNKNOWN));
    }

    /** On its way to the controlling function. */
    Invitation originating(McdataId sender) throws Refusal {
        PublicIdentity inviter = assertedIdentity(sender);
        if (type.isGroup()) {
            McdataId group = info.requestUri().orElseThrow(() -> new Refusal(WarningCode.GROUP_UNKNOWN));
            return invitation(sender, Optional.of(group), Optional.empty(), inviter);
        }
        if (bodies.targets().size() != 1) {
            throw new Refusal(
                    switch (type.service()) {
                        case STANDALONE_SDS, SDS_SESSION -> WarningCode.SDS_TARGET_UNDETERMINED;
                        case FILE_DISTRIBUTION -> WarningCode.FD_TARGET_UNDETERMINED;
                        case IP_CONNECTIVITY -> WarningCode.IPCONN_TARGET_UNDETERMINED;
                    });
        }
        return invitation(sender, Optional.empty(), Optional.of(bodies.targets().get(0)), inviter);
    }

    /** On its way from the controlling function. */
    Invitation terminating() throws Refusal {
        if (!isFromFocus(request)) {
            throw new Refusal(WarningCode.FOCUS_MISSING);
        }
        McdataId sender = callingUser();
        PublicIdentity inviter = Headers.addresses(request, "Referred-By").stream()
                .flatMap(address -> Identities.of(address).stream())
                .findFirst()
                .orElse(assertedIdentity(sender));
        return invitation(sender, info.callingGroup().filter(any -> type.isGroup()), info.requestUri(), inviter);
    }

    private PublicIdentity assertedIdentity(McdataId sender) throws Refusal {
        return Identities.ofSender(request).stream()
                .findFirst()
                .orElseThrow(() -> new Refusal(SC_BAD_REQUEST, "the request names no public identity of " + sender));
    }

    private Invitation invitation(
            McdataId sender, Optional<McdataId> group, Optional<McdataId> callee, PublicIdentity inviter) {
        return new Invitation(
                type,
                sender,
                group,
                callee,
                offer,
                fileSignalling,
                info.clientId(),
                info.indications(),
                inviter,
                Optional.of(new PassedHeaders(request)));
    }
}
