package org.mcxplane.sip.communication;

import static javax.servlet.sip.SipServletResponse.SC_NOT_FOUND;

import java.util.List;
import java.util.Optional;
import org.mcxplane.media.cluster.Affiliations;
import org.mcxplane.media.distribution.Plan;
import org.mcxplane.media.spi.Directory;
import org.mcxplane.protocols.documents.Group;
import org.mcxplane.protocols.documents.Permission;
import org.mcxplane.protocols.documents.ServiceConfiguration;
import org.mcxplane.protocols.documents.UserProfile;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.mcdata.WarningCode;
import org.mcxplane.sip.communication.Audience.Recipient;
import org.mcxplane.sip.message.Refusal;
import org.mcxplane.sip.message.Users;
import org.mcxplane.sip.routing.AffiliationExchange;
import org.mcxplane.sip.routing.LearningTime;
import org.mcxplane.sip.routing.Routes;

/**
 * Decides whether an invitation may go on, and to whom (TS 24.282 9.2.3, 9.2.4, 10.2.5, 11). A user's profile is applied
 * by the node that serves the user, and a group's document by the node that controls the group.
 */
record Authorisation(
        Directory directory,
        Affiliations affiliations,
        Users users,
        Routes routes,
        AffiliationExchange exchange,
        LearningTime learning) {
    /** As the originating participating function, and as the controlling function too if that is this node. */
    Audience fromClient(Invitation invitation) throws Refusal {
        Optional<String> controlling =
                routes.controllingFunctionOf(invitation.group().orElse(invitation.sender()));
        Permission permission = Permission.unrestricted();
        if (invitation.group().isEmpty()) {
            UserProfile own =
                    directory.profile(invitation.sender()).orElseThrow(() -> new Refusal(WarningCode.USER_UNKNOWN));
            permission = Permission.oneToOne(
                    invitation.service(), own, invitation.target(), directory.serviceConfiguration());
            require(permission, invitation);
        }
        if (controlling.isEmpty()) {
            return control(invitation, permission);
        }
        if (invitation.group().isPresent()) {
            requireAffiliatedHere(invitation);
        }
        Recipient next = new Recipient(invitation.target(), Permission.unrestricted(), controlling);
        return new Audience(Plan.Role.ORIGINATING, invitation, permission, List.of(next));
    }

    /** The controlling function may still hold what this node published before a restart. */
    private void requireAffiliatedHere(Invitation invitation) throws Refusal {
        if (!affiliations.isAffiliated(invitation.sender(), invitation.target())) {
            Optional<Group> group = directory.group(invitation.target());
            if (group.isPresent()) {
                require(Permission.inGroup(invitation.service(), invitation.sender(), group.get()), invitation);
            }
            throw new Refusal(WarningCode.NOT_AFFILIATED);
        }
    }

    /** As the controlling function. */
    Audience fromParticipatingFunction(Invitation invitation) throws Refusal {
        routes.requireControlling();
        return control(invitation, Permission.inService(invitation.service(), directory.serviceConfiguration()));
    }

    /** As the terminating participating function. */
    Audience fromControllingFunction(Invitation invitation) throws Refusal {
        routes.requireParticipating();
        Recipient recipient = invitation.group().isPresent() ? ownMember(invitation) : ownCallee(invitation);
        return new Audience(Plan.Role.TERMINATING, invitation, Permission.unrestricted(), List.of(recipient));
    }

    private Audience control(Invitation invitation, Permission oneToOne) throws Refusal {
        if (invitation.group().isPresent()) {
            return controlGroup(invitation);
        }
        require(oneToOne, invitation);
        ServiceConfiguration configuration = directory.serviceConfiguration();
        Optional<String> function = routes.participatingFunctionOf(invitation.target());
        Recipient callee = function.isEmpty()
                ? ownCallee(invitation)
                : new Recipient(
                        invitation.target(), Permission.inService(invitation.service(), configuration), function);
        return new Audience(
                Plan.Role.CONTROLLING,
                invitation.autoReceivedUpTo(configuration.maxAutoReceiveOctets()),
                oneToOne,
                List.of(callee));
    }

    private Recipient ownCallee(Invitation invitation) throws Refusal {
        McdataId callee = invitation.target();
        UserProfile profile =
                directory.profile(callee).orElseThrow(() -> new Refusal(SC_NOT_FOUND, "there is no user " + callee));
        require(Permission.toReceive(invitation.service(), profile, invitation.sender()), invitation);
        return new Recipient(callee, Permission.toReply(profile, directory.serviceConfiguration()), Optional.empty());
    }

    /** The controlling function may not have heard yet that the user has left the group. */
    private Recipient ownMember(Invitation invitation) throws Refusal {
        McdataId member = invitation.callee().orElseThrow();
        if (!users.clientsOf(member).isEmpty() && !affiliations.isAffiliated(member, invitation.target())) {
            exchange.disown(member, invitation.target());
            throw new Refusal(WarningCode.NOT_AFFILIATED);
        }
        return new Recipient(member, Permission.unrestricted(), Optional.empty());
    }

    private Audience controlGroup(Invitation invitation) throws Refusal {
        McdataId sender = invitation.sender();
        Group group = directory.group(invitation.target()).orElseThrow(() -> new Refusal(WarningCode.GROUP_UNKNOWN));
        Permission permission = Permission.inGroup(invitation.service(), sender, group);
        require(permission, invitation);
        if (group.members().keySet().stream()
                .anyMatch(member -> routes.participatingFunctionOf(member).isPresent())) {
            learning.requireOver();
        }
        if (!affiliations.isAffiliated(sender, group.id())) {
            throw new Refusal(WarningCode.NOT_AFFILIATED);
        }
        List<Recipient> recipients = group.members().keySet().stream()
                .filter(member -> !member.equals(sender) && affiliations.isAffiliated(member, group.id()))
                .map(member -> member(invitation.service(), member, group))
                .toList();
        if (recipients.isEmpty()) {
            throw new Refusal(WarningCode.NOBODY_AFFILIATED);
        }
        return new Audience(
                Plan.Role.CONTROLLING,
                invitation.autoReceivedUpTo(group.maxAutoReceiveOctets()),
                permission,
                recipients);
    }

    Recipient member(Service service, McdataId member, Group group) {
        return new Recipient(
                member, Permission.inGroup(service, member, group), routes.participatingFunctionOf(member));
    }

    /** A size that the INVITE does not give is checked on the MSRP SEND (TS 24.582 6.3.1.3). */
    private static void require(Permission permission, Invitation invitation) throws Refusal {
        Optional<WarningCode> refusal = permission.refusal(invitation.size().orElse(0));
        if (refusal.isPresent()) {
            throw new Refusal(refusal.get());
        }
    }
}
