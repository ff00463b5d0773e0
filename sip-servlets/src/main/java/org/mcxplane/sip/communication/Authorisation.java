package org.mcxplane.sip.communication;

import static javax.servlet.sip.SipServletResponse.SC_FORBIDDEN;
import static javax.servlet.sip.SipServletResponse.SC_NOT_ACCEPTABLE_HERE;
import static javax.servlet.sip.SipServletResponse.SC_NOT_FOUND;

import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.mcxplane.media.cluster.Affiliations;
import org.mcxplane.media.distribution.MessageIds;
import org.mcxplane.media.distribution.Plan;
import org.mcxplane.media.distribution.Plan.Party;
import org.mcxplane.media.node.MsrpPorts;
import org.mcxplane.media.spi.Directory;
import org.mcxplane.protocols.documents.Group;
import org.mcxplane.protocols.documents.Permission;
import org.mcxplane.protocols.documents.ServiceConfiguration;
import org.mcxplane.protocols.documents.UserProfile;
import org.mcxplane.protocols.mcdata.FdSignalling;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mcdata.McdataInfo;
import org.mcxplane.protocols.mcdata.McdataMessage;
import org.mcxplane.protocols.mcdata.ProtectedMessage;
import org.mcxplane.protocols.mcdata.RequestType;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.mcdata.WarningCode;
import org.mcxplane.protocols.sdp.MsrpDescription;
import org.mcxplane.protocols.sdp.Transport;
import org.mcxplane.protocols.sdp.UnacceptableSdpException;
import org.mcxplane.protocols.sip.FeatureTags;
import org.mcxplane.protocols.sip.McdataBodies;
import org.mcxplane.sip.message.Refusal;

/** Decides whether an INVITE may go on, and to whom (TS 24.282 9.2.3.4.4, 9.2.4.4.4, 10.2.5.4.4, 11). */
record Authorisation(Directory directory, Affiliations affiliations, MsrpPorts ports) {
    private record Audience(
            Party originator, List<Party> recipients, Optional<McdataId> group, OptionalLong autoReceive) {}

    Invitation authorise(McdataId sender, List<String> acceptContact, McdataBodies bodies) throws Refusal {
        McdataInfo info = bodies.info().orElseThrow(() -> new Refusal(WarningCode.BODIES_MISSING));
        RequestType type = info.requestType()
                .orElseThrow(() -> new Refusal(SC_FORBIDDEN, "mcdata-info has no request-type of an SDS or a file"));
        Service service = type.service();
        if (!FeatureTags.isRequested(service, acceptContact)) {
            throw new Refusal(
                    SC_FORBIDDEN, "Accept-Contact must name " + service.featureTag() + " and " + service.icsi());
        }
        MsrpDescription offer = offer(service, bodies);
        boolean file = service == Service.FILE_DISTRIBUTION;
        Optional<McdataMessage> signalling = file ? Optional.of(fileSignalling(bodies)) : Optional.empty();
        OptionalLong size = offer.file()
                .filter(any -> file)
                .map(transfer -> transfer.selector().size())
                .orElse(OptionalLong.empty());
        Audience audience = type.isGroup()
                ? group(service, sender, info, size, offer.transport())
                : oneToOne(service, sender, bodies, size, offer.transport());
        Plan plan = new Plan(
                Plan.Role.CONTROLLING,
                service,
                audience.originator(),
                audience.recipients(),
                audience.group(),
                signalling.map(message -> new Plan.OfferedFile(
                        message instanceof FdSignalling clear ? MessageIds.of(clear) : MessageIds.UNKNOWN, size)),
                Plan.Quota.NONE);
        return new Invitation(
                plan, offer, signalling.map(message -> autoReceived(message, size, audience.autoReceive())));
    }

    private MsrpDescription offer(Service service, McdataBodies bodies) throws Refusal {
        try {
            return MsrpDescription.parseOffer(
                    service,
                    bodies.sdp().orElseThrow(() -> new Refusal(SC_NOT_ACCEPTABLE_HERE, "there is no SDP offer")),
                    ports.taken());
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

    /** TS 24.282 11.2. Protected signalling is never opened, so it stays as it is. */
    private static McdataMessage autoReceived(McdataMessage signalling, OptionalLong size, OptionalLong limit) {
        boolean small = size.isPresent() && limit.isPresent() && size.getAsLong() <= limit.getAsLong();
        return small && signalling instanceof FdSignalling clear ? clear.withMandatoryDownload() : signalling;
    }

    private Audience oneToOne(
            Service service, McdataId sender, McdataBodies bodies, OptionalLong size, Transport offered)
            throws Refusal {
        if (bodies.targets().size() != 1) {
            throw new Refusal(
                    service == Service.FILE_DISTRIBUTION
                            ? WarningCode.FD_TARGET_UNDETERMINED
                            : WarningCode.SDS_TARGET_UNDETERMINED);
        }
        McdataId target = bodies.targets().get(0);
        ServiceConfiguration configuration = directory.serviceConfiguration();
        UserProfile own = directory.profile(sender).orElseThrow(() -> new Refusal(WarningCode.USER_UNKNOWN));
        Permission permission = Permission.oneToOne(service, own, target, configuration);
        require(permission, size);
        UserProfile other =
                directory.profile(target).orElseThrow(() -> new Refusal(SC_NOT_FOUND, "there is no user " + target));
        require(Permission.toReceive(service, other, sender), size);
        return new Audience(
                new Party(sender, permission, ports.answeringUri(offered)),
                List.of(new Party(target, Permission.toReply(other, configuration), ports.offeringUri(offered))),
                Optional.empty(),
                configuration.maxAutoReceiveOctets());
    }

    private Audience group(Service service, McdataId sender, McdataInfo info, OptionalLong size, Transport offered)
            throws Refusal {
        Group group =
                info.requestUri().flatMap(directory::group).orElseThrow(() -> new Refusal(WarningCode.GROUP_UNKNOWN));
        Permission permission = Permission.inGroup(service, sender, group);
        require(permission, size);
        if (!affiliations.isAffiliated(sender, group.id())) {
            throw new Refusal(WarningCode.NOT_AFFILIATED);
        }
        List<Party> recipients = group.members().keySet().stream()
                .filter(member -> !member.equals(sender) && affiliations.isAffiliated(member, group.id()))
                .map(member ->
                        new Party(member, Permission.inGroup(service, member, group), ports.offeringUri(offered)))
                .toList();
        if (recipients.isEmpty()) {
            throw new Refusal(WarningCode.NOBODY_AFFILIATED);
        }
        return new Audience(
                new Party(sender, permission, ports.answeringUri(offered)),
                recipients,
                Optional.of(group.id()),
                group.maxAutoReceiveOctets());
    }

    /** A size that the INVITE does not give is checked on the MSRP SEND (TS 24.582 6.3.1.3). */
    private static void require(Permission permission, OptionalLong size) throws Refusal {
        Optional<WarningCode> refusal = permission.refusal(size.orElse(0));
        if (refusal.isPresent()) {
            throw new Refusal(refusal.get());
        }
    }
}
