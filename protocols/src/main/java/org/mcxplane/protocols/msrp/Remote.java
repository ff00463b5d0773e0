package org.mcxplane.protocols.msrp;

import io.netty.handler.ssl.SslHandler;
import java.net.InetSocketAddress;
import java.security.cert.CertificateException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mcxplane.protocols.tls.Fingerprint;
import org.mcxplane.protocols.tls.Tls;

/**
 * What offer and answer agreed about the other end of a session. Start from {@link #awaited} or {@link #at}.
 *
 * @param path the To-Path of our requests
 * @param connectTo where we connect, if ours is the active end (RFC 6135)
 * @param fingerprints of a {@link Kind#CLIENT}'s certificate, from its SDP
 * @param behind the path that follows our own URI in {@code a=path}, when we relay for it (RFC 4976 6.4)
 * @param chunkOctets the largest chunk that it takes, if that is less than the endpoint's limit
 */
public record Remote(
        MsrpPath path,
        Optional<InetSocketAddress> connectTo,
        Kind kind,
        List<Fingerprint> fingerprints,
        Optional<MsrpPath> behind,
        int chunkOctets) {

    /** What the next hop is, which decides how its connection is used and how TLS checks it. */
    public enum Kind {
        /**
         * It has the connection to itself, which may be paused and ends with its sessions. Its certificate must have
         * one of its fingerprints. Without any, it needs a trusted certificate only if we connect to it.
         */
        CLIENT,
        /**
         * Another function. Its connection serves many users, so it is reused, outlasts its sessions and is never paused
         * for one. Whoever connects, it must show a trusted certificate for the host of its URI.
         */
        NODE,
        /** A relay of the peer's own (RFC 4976): as a node, but it need not show a certificate when it connects to us. */
        RELAY
    }

    public Remote {
        fingerprints = List.copyOf(fingerprints);
        if (connectTo.filter(InetSocketAddress::isUnresolved).isPresent()) {
            throw new IllegalArgumentException(
                    connectTo.get() + " must be resolved first: no event loop waits for DNS");
        }
    }

    /** A client that connects to us, and sends the first SEND. */
    public static Remote awaited(MsrpPath path) {
        return new Remote(path, Optional.empty(), Kind.CLIENT, List.of(), Optional.empty(), Integer.MAX_VALUE);
    }

    /** A client that we connect to, and bind with an empty SEND. */
    public static Remote at(MsrpPath path, InetSocketAddress address) {
        return new Remote(path, Optional.of(address), Kind.CLIENT, List.of(), Optional.empty(), Integer.MAX_VALUE);
    }

    public Remote as(Kind newKind) {
        return new Remote(path, connectTo, newKind, fingerprints, behind, chunkOctets);
    }

    public Remote withFingerprints(List<Fingerprint> newFingerprints) {
        return new Remote(path, connectTo, kind, newFingerprints, behind, chunkOctets);
    }

    public Remote relayingFor(MsrpPath newBehind) {
        return new Remote(path, connectTo, kind, fingerprints, Optional.of(newBehind), chunkOctets);
    }

    public Remote withChunkOctets(int newChunkOctets) {
        return new Remote(path, connectTo, kind, fingerprints, behind, newChunkOctets);
    }

    boolean isShared() {
        return kind != Kind.CLIENT;
    }

    /** Why the peer of this connection is not who was agreed, or null if it is. */
    @Nullable
    Status distrust(Tls tls, SslHandler connection) {
        List<Fingerprint> own = kind == Kind.CLIENT ? fingerprints : List.of();
        // An unguessable session ID that never travelled in clear is then all that it can prove (RFC 4975 14.1).
        if (kind != Kind.NODE && own.isEmpty() && !connection.engine().getUseClientMode()) {
            return null;
        }
        try {
            tls.verify(connection, own, path.nextHop().host());
            return null;
        } catch (CertificateException e) {
            return new Status(Status.FORBIDDEN, "the TLS peer is refused: " + e.getMessage());
        }
    }
}
