package org.mcxplane.protocols.sdp;

import java.util.Optional;
import org.mcxplane.protocols.msrp.MsrpPath;
import org.mcxplane.protocols.msrp.MsrpUri;
import org.mcxplane.protocols.tls.Fingerprint;

/**
 * What our SDP says of our end of an MSRP stream.
 *
 * @param path for {@code a=path}. Its first URI is where the peer connects, and gives {@code c=}, port and transport
 * @param fingerprint of our certificate; left out over plain TCP
 * @param behindRelay whether that first URI is a relay's (RFC 4976), which connects by the path alone
 */
public record LocalEnd(MsrpPath path, Optional<Fingerprint> fingerprint, boolean behindRelay) {
    public LocalEnd(MsrpPath path, Optional<Fingerprint> fingerprint) {
        this(path, fingerprint, false);
    }

    public static LocalEnd of(MsrpUri uri) {
        return new LocalEnd(MsrpPath.of(uri), Optional.empty());
    }

    Transport transport() {
        return Transport.of(path.nextHop());
    }
}
