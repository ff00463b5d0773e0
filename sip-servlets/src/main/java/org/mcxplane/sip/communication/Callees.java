package org.mcxplane.sip.communication;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import javax.servlet.sip.SipServletRequest;
import org.mcxplane.media.cluster.Binding;
import org.mcxplane.media.distribution.LegProtection;
import org.mcxplane.media.distribution.Plan;
import org.mcxplane.media.protection.Protection;
import org.mcxplane.protocols.documents.Group;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.msrp.Remote;
import org.mcxplane.sip.dialog.Addressee;
import org.mcxplane.sip.message.Bodies;

/** Chooses the leg by which each recipient is reached, and writes its INVITE. */
record Callees(Communications node) {
    /** An addressee, and the protection of the link to it. */
    record Route(Addressee addressee, LegProtection link) {}

    /** Until it is known which client answers. */
    LegProtection linkTo(Audience.Recipient recipient, Group.Protection required) {
        Protection protection = node.links.protection();
        return recipient.kind() == Remote.Kind.NODE
                ? protection.ofNode(required)
                : protection.ofUser(recipient.user(), required);
    }

    TerminatingLeg legTo(Audience.Recipient recipient, Audience audience, Group.Protection required) {
        Invitation invitation = audience.invitation();
        TerminatingLeg leg = new CalleeDialog(
                node, recipient.kind(), invitation.offer().transport(), routes(recipient, audience, required));
        return recipient.kind() == Remote.Kind.NODE ? leg : wrapped(leg, recipient, invitation, required);
    }

    /** Short data tries a pre-established session first, and a caller's file may be stored for later. */
    private TerminatingLeg wrapped(
            TerminatingLeg leg, Audience.Recipient recipient, Invitation invitation, Group.Protection required) {
        if (invitation.fileSignalling().isEmpty()) {
            return required.signalling() && linkTo(recipient, required).lacksKey()
                    ? leg
                    : node.preEstablishment.legTo(recipient.user(), leg);
        }
        return invitation.passed().isPresent() ? node.fileLegs.apply(leg) : leg;
    }

    /** Empty for a user of this node who is not registered. */
    List<Addressee> addressees(Audience.Recipient recipient, Audience audience) {
        return routes(recipient, audience, Group.Protection.NONE).stream()
                .map(Route::addressee)
                .toList();
    }

    private List<Route> routes(Audience.Recipient recipient, Audience audience, Group.Protection required) {
        McdataId user = recipient.user();
        if (recipient.function().isPresent()) {
            LegProtection link = linkTo(recipient, required);
            return List.of(new Route(toFunction(recipient.function().get(), user, audience, link), link));
        }
        return node.users.clientsOf(user).stream()
                .map(client -> {
                    LegProtection link = node.links.protection().ofClient(user, client, required);
                    return new Route(toOwnUser(user, client, audience, link), link);
                })
                .toList();
    }

    /** The same whether the controlling function is this node or another. */
    private Addressee toOwnUser(McdataId user, Binding client, Audience audience, LegProtection link) {
        Invitation invitation = audience.invitation();
        return new Addressee(contactOf(client), (session, sdp) -> {
            SipServletRequest invite =
                    node.requests.create(session, "INVITE", invitation.service(), client, invitation.passed());
            if (audience.role() == Plan.Role.TERMINATING) {
                copyAssertedIdentity(invitation, invite);
            }
            return forRecipient(invite, invitation, user, sdp, link);
        });
    }

    private static Optional<String> contactOf(Binding client) {
        return client instanceof Binding.AtContact registered ? Optional.of(registered.contact()) : Optional.empty();
    }

    private Addressee toFunction(String function, McdataId user, Audience audience, LegProtection link) {
        Invitation invitation = audience.invitation();
        return new Addressee(Optional.of(function), (session, sdp) -> {
            SipServletRequest invite =
                    node.requests.toFunction(session, "INVITE", invitation.service(), function, invitation.passed());
            if (audience.role() == Plan.Role.CONTROLLING) {
                return forRecipient(invite, invitation, user, sdp, link);
            }
            copyAssertedIdentity(invitation, invite);
            Bodies.write(invite, link.protect(invitation.bodiesForControllingFunction(sdp)));
            return invite;
        });
    }

    private static SipServletRequest forRecipient(
            SipServletRequest invite, Invitation invitation, McdataId user, String sdp, LegProtection link)
            throws IOException {
        invite.setHeader("Referred-By", '<' + invitation.inviter().uri() + '>');
        Bodies.write(invite, link.protect(invitation.bodiesFor(user, sdp)));
        return invite;
    }

    /** A participating function speaks for whoever asked it (TS 24.282 9.2.3.3.3, 9.2.3.3.4). */
    private static void copyAssertedIdentity(Invitation invitation, SipServletRequest invite) {
        invitation.passed().ifPresent(received -> received.assertIdentitiesIn(invite));
    }
}
