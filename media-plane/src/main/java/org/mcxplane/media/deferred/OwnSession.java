package org.mcxplane.media.deferred;

import io.netty.channel.EventLoop;
import java.util.List;
import org.mcxplane.media.distribution.Leg;
import org.mcxplane.protocols.msrp.MsrpEndpoint;
import org.mcxplane.protocols.msrp.MsrpPath;
import org.mcxplane.protocols.msrp.MsrpSession;
import org.mcxplane.protocols.msrp.Remote;
import org.mcxplane.protocols.msrp.SessionListener;
import org.mcxplane.protocols.msrp.Status;
import org.mcxplane.protocols.tls.Fingerprint;
import org.mcxplane.protocols.tls.Tls;

/**
 * The store's MSRP session with one leg, over this node's own listening address. So a stored file has the windows,
 * limits and reports of any other. Over TLS each end demands this node's certificate.
 */
public final class OwnSession {
    private final MsrpEndpoint endpoint;
    private final Leg leg;
    private final MsrpSession session;

    OwnSession(MsrpEndpoint endpoint, Leg leg, SessionListener listener) {
        this.endpoint = endpoint;
        this.leg = leg;
        session = endpoint.openSession(
                endpoint.nextLoop(), endpoint.newUri(leg.localUri().secure()), listener);
    }

    /** The store's, as a client's {@code a=path} would give it. */
    public MsrpPath path() {
        return MsrpPath.of(session.localUri());
    }

    /** The store as the leg's peer, for {@link Leg#connect}. */
    public Leg.Peer asPeer() {
        return new Leg.Peer(Remote.awaited(path()).withFingerprints(ownFingerprint()), true);
    }

    /** From any thread. */
    public void close() {
        post(() -> session.close(new Status(Status.NO_SUCH_SESSION, "its communication has ended")));
    }

    void connect() {
        post(() -> endpoint.address(leg.localUri().secure())
                .ifPresentOrElse(
                        own -> session.start(
                                Remote.at(MsrpPath.of(leg.localUri()), own).withFingerprints(ownFingerprint())),
                        () -> session.close(new Status(Status.FORBIDDEN, "this node no longer serves TLS"))));
    }

    private List<Fingerprint> ownFingerprint() {
        return endpoint.tls().flatMap(Tls::fingerprint).stream().toList();
    }

    MsrpSession msrp() {
        return session;
    }

    /** Runs a step on the session's loop, unless that has stopped: the session was closed before. */
    void post(Runnable step) {
        EventLoop loop = session.loop();
        if (!loop.isShuttingDown()) {
            loop.execute(step);
        }
    }
}
