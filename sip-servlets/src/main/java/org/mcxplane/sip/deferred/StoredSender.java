package org.mcxplane.sip.deferred;

import static java.util.Objects.requireNonNull;
import static javax.servlet.sip.SipServletResponse.SC_DECLINE;

import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.mcxplane.media.deferred.Envelope;
import org.mcxplane.media.deferred.OwnSession;
import org.mcxplane.media.deferred.Replay;
import org.mcxplane.media.deferred.StoredFile;
import org.mcxplane.media.distribution.Leg;
import org.mcxplane.media.node.MsrpPorts;
import org.mcxplane.protocols.mcdata.Indications;
import org.mcxplane.protocols.mcdata.RequestType;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.mcdata.WarningCode;
import org.mcxplane.protocols.msrp.MsrpPath;
import org.mcxplane.protocols.msrp.MsrpUri;
import org.mcxplane.protocols.sip.WarningHeader;
import org.mcxplane.sip.communication.Invitation;
import org.mcxplane.sip.communication.LegContext;
import org.mcxplane.sip.communication.OriginatingLeg;
import org.mcxplane.sip.dialog.Reason;
import org.mcxplane.sip.message.Refusal;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One more offer of a stored file: the store as the originator of a communication, in the sender's name. */
final class StoredSender implements OriginatingLeg {
    private static final Logger LOG = LoggerFactory.getLogger(StoredSender.class);

    enum Result {
        DELIVERED,
        DECLINED,
        NOT_NOW
    }

    private final MsrpPorts ports;
    private final StoredFile file;
    private final Consumer<Result> ended;
    private final AtomicBoolean over = new AtomicBoolean();
    private @Nullable Leg leg;
    private @Nullable OwnSession session;

    /** @param ended is called once, on any thread */
    StoredSender(MsrpPorts ports, StoredFile file, Consumer<Result> ended) {
        this.ended = ended;
        this.ports = ports;
        this.file = file;
    }

    Invitation invitation() {
        Envelope envelope = file.envelope();
        return new Invitation(
                RequestType.of(Service.FILE_DISTRIBUTION, envelope.group().isPresent()),
                envelope.sender(),
                envelope.group(),
                Optional.of(envelope.recipient()),
                envelope.offer(),
                Optional.of(envelope.signalling()),
                Optional.empty(),
                Indications.NONE,
                envelope.inviter(),
                Optional.empty());
    }

    @Override
    public MsrpUri localUri() {
        return ports.offeringUri(file.envelope().offer().transport());
    }

    @Override
    public void attach(LegContext context) {
        leg = context.leg();
    }

    @Override
    public boolean isPending() {
        return session == null && !over.get();
    }

    @Override
    public boolean hearsOfLosses() {
        return false;
    }

    @Override
    public void accept(Optional<MsrpPath> behind, Optional<WarningHeader> warning) {
        Leg own = requireNonNull(leg);
        OwnSession replay = Replay.start(ports.endpoint(), own, file, outcome -> {
            if (!outcome.isSuccess()) {
                LOG.info("{} did not arrive: {}", file, outcome);
            }
            own.leave();
            end(outcome.isSuccess() ? Result.DELIVERED : Result.NOT_NOW);
        });
        session = replay;
        own.connect(replay.asPeer());
    }

    @Override
    public void refuse(Refusal refusal) {
        boolean declined =
                refusal.status() == SC_DECLINE || refusal.code().equals(Optional.of(WarningCode.USER_DECLINED));
        end(declined ? Result.DECLINED : Result.NOT_NOW);
    }

    /** A replay has the last word, since its success REPORT may still be on its way. */
    @Override
    public void release(Reason reason) {
        if (leg != null) {
            leg.leave();
        }
        if (session == null) {
            end(Result.NOT_NOW);
        }
    }

    private void end(Result result) {
        if (!over.getAndSet(true)) {
            ended.accept(result);
        }
    }
}
