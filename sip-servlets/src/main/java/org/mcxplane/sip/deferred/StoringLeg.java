package org.mcxplane.sip.deferred;

import static javax.servlet.sip.SipServletResponse.SC_NOT_FOUND;
import static javax.servlet.sip.SipServletResponse.SC_REQUEST_TIMEOUT;
import static javax.servlet.sip.SipServletResponse.SC_SERVICE_UNAVAILABLE;

import java.io.IOException;
import java.time.Instant;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.mcxplane.media.deferred.Envelope;
import org.mcxplane.media.deferred.Intake;
import org.mcxplane.media.deferred.OwnSession;
import org.mcxplane.media.deferred.Upload;
import org.mcxplane.media.distribution.Leg;
import org.mcxplane.media.node.MediaPlane;
import org.mcxplane.media.settings.Catalogue;
import org.mcxplane.protocols.mcdata.WarningCode;
import org.mcxplane.protocols.msrp.MsrpPath;
import org.mcxplane.protocols.msrp.MsrpUri;
import org.mcxplane.protocols.sip.WarningHeader;
import org.mcxplane.sip.communication.Invitation;
import org.mcxplane.sip.communication.LegContext;
import org.mcxplane.sip.communication.TerminatingLeg;
import org.mcxplane.sip.dialog.Reason;
import org.mcxplane.sip.message.Refusal;

/** The leg to a file's recipient. If the user defers, the store accepts in the client's place. */
final class StoringLeg implements TerminatingLeg {
    /** Without a warning code, which a user or a rule would stand behind, these say that no client was there. */
    private static final Set<Integer> UNREACHABLE =
            Set.of(SC_NOT_FOUND, SC_REQUEST_TIMEOUT, Refusal.UNAVAILABLE, SC_SERVICE_UNAVAILABLE);

    private final MediaPlane plane;
    private final StoredFiles files;
    private final TerminatingLeg client;
    private @Nullable Runnable endIntake;

    StoringLeg(MediaPlane plane, StoredFiles files, TerminatingLeg client) {
        this.plane = plane;
        this.files = files;
        this.client = client;
    }

    @Override
    public MsrpUri localUri() {
        return client.localUri();
    }

    @Override
    public void start(LegContext context, Optional<MsrpPath> behind, Outcome outcome) {
        Logons invited = files.logonsOf(context.leg().user());
        client.start(context, behind, new Outcome() {
            @Override
            public void accepted(MsrpPath path, Optional<WarningHeader> warning) {
                outcome.accepted(path, warning);
            }

            @Override
            public void refused(Refusal refusal, String cause) {
                if (!isToBeStored(refusal)) {
                    outcome.refused(refusal, cause);
                    return;
                }
                try {
                    MsrpPath store = store(context, behind, invited);
                    outcome.accepted(store, Optional.of(WarningHeader.of(WarningCode.STORED)));
                } catch (IOException e) {
                    String more = ", and the file cannot be stored: " + e.getMessage();
                    outcome.refused(new Refusal(refusal.status(), refusal.getMessage() + more), cause + more);
                }
            }
        });
    }

    private boolean isToBeStored(Refusal refusal) {
        return refusal.code()
                .map(WarningCode.USER_DEFERRED::equals)
                .orElseGet(() -> UNREACHABLE.contains(refusal.status())
                        && plane.settings().get(Catalogue.DEFERRED_WHEN_UNREACHABLE));
    }

    private MsrpPath store(LegContext context, Optional<MsrpPath> behind, Logons invited) throws IOException {
        Invitation invitation = context.invitation();
        Leg leg = context.leg();
        Upload upload = plane.store()
                .begin(new Envelope(
                        leg.user(),
                        invitation.sender(),
                        invitation.inviter(),
                        invitation.group(),
                        invitation.offer(),
                        invitation.fileSignalling().orElseThrow(),
                        Instant.now()));
        OwnSession session = Intake.start(plane.msrp().endpoint(), leg, upload, file -> files.add(file, invited));
        leg.connect(session.asPeer().relayingFor(behind));
        endIntake = () -> {
            leg.leave();
            session.close();
        };
        return session.path();
    }

    @Override
    public boolean isStoring() {
        return endIntake != null;
    }

    @Override
    public void release(Reason reason) {
        client.release(reason);
        if (endIntake != null) {
            endIntake.run();
        }
    }
}
