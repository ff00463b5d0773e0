package org.mcxplane.sip.communication;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mcxplane.media.settings.Catalogue;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.msrp.MsrpPath;
import org.mcxplane.protocols.msrp.MsrpUri;
import org.mcxplane.sip.dialog.Reason;
import org.mcxplane.sip.preestablished.CarriedCall;
import org.mcxplane.sip.preestablished.PreEstablishedSessions;

/**
 * Reaches a user in its pre-established session (TS 24.282 9.2.5.1.3). If it has none that is free, or does not take the
 * communication there, it is invited as any other: only that outcome counts, so the session never costs a message.
 */
final class CarriedCallee implements TerminatingLeg {
    private final Communications node;
    private final PreEstablishedSessions sessions;
    private final McdataId user;
    private final TerminatingLeg otherwise;
    private @Nullable CarriedCall call;
    private boolean released;

    CarriedCallee(Communications node, PreEstablishedSessions sessions, McdataId user, TerminatingLeg otherwise) {
        this.node = node;
        this.sessions = sessions;
        this.user = user;
        this.otherwise = otherwise;
    }

    @Override
    public MsrpUri localUri() {
        return otherwise.localUri();
    }

    @Override
    public void start(LegContext context, Optional<MsrpPath> behind, Outcome outcome) {
        Invitation invitation = context.invitation();
        CarriedCall claimed = sessions.claimFor(user, invitation.offer().transport(), () -> node.users.clientsOf(user))
                .orElse(null);
        if (claimed == null) {
            otherwise.start(context, behind, outcome);
            return;
        }
        call = claimed;
        claimed.attach(new Offered(context, claimed.uri(), behind, outcome));
        claimed.offer(
                node.peers.localEnd(claimed.uri(), behind),
                invitation.offer().keyManagement(),
                invitation.infoFor(user),
                node.settings.get(Catalogue.SIP_PRE_ESTABLISHED_WAIT));
    }

    @Override
    public void release(Reason reason) {
        released = true;
        if (call == null) {
            otherwise.release(reason);
        } else {
            call.release(reason);
        }
    }

    private final class Offered extends CarriedLeg {
        private final LegContext context;
        private final Outcome outcome;
        private boolean taken;

        Offered(LegContext context, MsrpUri uri, Optional<MsrpPath> relayed, Outcome outcome) {
            super(node.peers, context, uri);
            this.context = context;
            this.outcome = outcome;
            behind = relayed;
        }

        @Override
        void connected(MsrpPath path) {
            if (!taken && !released) {
                outcome.accepted(path, Optional.empty());
            }
            taken = true;
        }

        @Override
        boolean endedEarly(Optional<Reason> reason) {
            if (taken || released) {
                return false;
            }
            call = null;
            otherwise.start(context, behind, outcome);
            return true;
        }
    }
}
