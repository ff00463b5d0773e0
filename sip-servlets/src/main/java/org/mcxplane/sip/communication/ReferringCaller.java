package org.mcxplane.sip.communication;

import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mcxplane.protocols.mcdata.McdataInfo;
import org.mcxplane.protocols.msrp.MsrpPath;
import org.mcxplane.protocols.msrp.MsrpUri;
import org.mcxplane.protocols.sip.WarningHeader;
import org.mcxplane.protocols.text.Printable;
import org.mcxplane.sip.dialog.Reason;
import org.mcxplane.sip.message.Refusal;
import org.mcxplane.sip.preestablished.CarriedCall;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A client that has asked by REFER in its pre-established session, and is told the result there (TS 24.282 9.2.5.1.2). */
final class ReferringCaller implements OriginatingLeg {
    private static final Logger LOG = LoggerFactory.getLogger(ReferringCaller.class);

    private final Communications node;
    private final CarriedCall call;
    private final Invitation invitation;
    private @Nullable CarriedLeg carried;
    private boolean pending;

    ReferringCaller(Communications node, CarriedCall call, Invitation invitation) {
        this.node = node;
        this.call = call;
        this.invitation = invitation;
    }

    static void refuse(CarriedCall call, Invitation invitation, Refusal refusal) {
        LOG.warn(
                "Refused {} from {} to {} in its pre-established session with {}: {}",
                invitation.type().text(),
                invitation.sender(),
                invitation.target(),
                refusal.status(),
                Printable.line(refusal.getMessage()));
        call.release(new Reason(refusal.status(), refusal.getMessage()));
    }

    /** Never told to anyone: the leg takes the session's URI over once the earlier communication is done with it. */
    @Override
    public MsrpUri localUri() {
        return node.distribution.newUri(call.uri().secure());
    }

    @Override
    public void attach(LegContext context) {
        pending = true;
        carried = new CarriedLeg(node.peers, context, call.uri()) {
            @Override
            boolean endedEarly(Optional<Reason> reason) {
                if (!pending) {
                    return false;
                }
                pending = false;
                context.departures().cancelled(reason);
                context.leg().fail("it cancelled");
                return true;
            }
        };
        call.attach(carried);
    }

    @Override
    public boolean isPending() {
        return pending;
    }

    @Override
    public void accept(Optional<MsrpPath> behind, Optional<WarningHeader> warning) {
        pending = false;
        Objects.requireNonNull(carried).behind = behind;
        call.succeed(node.peers.localEnd(call.uri(), behind), McdataInfo.EMPTY.withRequestType(invitation.type()));
    }

    @Override
    public void refuse(Refusal refusal) {
        pending = false;
        refuse(call, invitation, refusal);
    }

    @Override
    public void release(Reason reason) {
        call.release(pending ? new Reason(Refusal.UNAVAILABLE, reason.text()) : reason);
        pending = false;
    }
}
