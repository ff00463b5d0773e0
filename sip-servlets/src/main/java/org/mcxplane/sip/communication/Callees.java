package org.mcxplane.sip.communication;

import java.io.IOException;
import java.util.List;
import javax.servlet.sip.SipServletRequest;
import org.mcxplane.media.distribution.Plan;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.msrp.Remote;
import org.mcxplane.sip.message.Bodies;
import org.mcxplane.sip.message.Identities;

/** Chooses the leg by which each recipient is reached, and writes its INVITE. */
record Callees(Communications node) {
    TerminatingLeg legTo(Audience.Recipient recipient, Audience audience) {
        return recipient
                .function()
                .map(function -> toFunction(function, audience))
                .orElseGet(
                        () -> wrapped(toOwnUser(recipient.user(), audience), recipient.user(), audience.invitation()));
    }

    /** Short data tries a pre-established session first, and a caller's file may be stored for later. */
    private TerminatingLeg wrapped(TerminatingLeg leg, McdataId user, Invitation invitation) {
        if (invitation.fileSignalling().isEmpty()) {
            return node.preEstablishment.legTo(user, leg);
        }
        return invitation.request().isPresent() ? node.fileLegs.apply(leg) : leg;
    }

    /** The same whether the controlling function is this node or another. */
    private TerminatingLeg toOwnUser(McdataId user, Audience audience) {
        List<CalleeDialog.Addressee> clients = node.users.clientsOf(user).stream()
                .<CalleeDialog.Addressee>map(client -> (context, sdp) -> {
                    SipServletRequest invite = node.requests.create(
                            context.session(),
                            "INVITE",
                            context.invitation().service(),
                            client,
                            context.invitation().request());
                    if (audience.role() == Plan.Role.TERMINATING) {
                        copyAssertedIdentity(context.invitation(), invite);
                    }
                    return forRecipient(invite, context, sdp);
                })
                .toList();
        return new CalleeDialog(
                node, Remote.Kind.CLIENT, audience.invitation().offer().transport(), clients);
    }

    private TerminatingLeg toFunction(String function, Audience audience) {
        CalleeDialog.Addressee addressee = (context, sdp) -> {
            Invitation invitation = context.invitation();
            SipServletRequest invite = node.requests.toFunction(
                    context.session(), "INVITE", invitation.service(), function, invitation.request());
            if (audience.role() == Plan.Role.CONTROLLING) {
                return forRecipient(invite, context, sdp);
            }
            copyAssertedIdentity(invitation, invite);
            Bodies.write(invite, invitation.bodiesForControllingFunction(sdp));
            return invite;
        };
        return new CalleeDialog(
                node, Remote.Kind.NODE, audience.invitation().offer().transport(), List.of(addressee));
    }

    private static SipServletRequest forRecipient(SipServletRequest invite, LegContext context, String sdp)
            throws IOException {
        invite.setHeader("Referred-By", '<' + context.invitation().inviter().uri() + '>');
        Bodies.write(invite, context.invitation().bodiesFor(context.leg().user(), sdp));
        return invite;
    }

    /** A participating function speaks for whoever asked it (TS 24.282 9.2.3.3.3, 9.2.3.3.4). */
    private static void copyAssertedIdentity(Invitation invitation, SipServletRequest invite) {
        invitation.request().ifPresent(received -> Identities.copy(received, invite));
    }
}
