package org.mcxplane.sip.communication;

import static javax.servlet.sip.SipServletResponse.SC_NOT_ACCEPTABLE_HERE;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.Optional;
import org.mcxplane.media.distribution.Leg;
import org.mcxplane.media.settings.Networks;
import org.mcxplane.protocols.msrp.MsrpUri;
import org.mcxplane.protocols.sdp.OfferAnswer;
import org.mcxplane.sip.message.Refusal;

/** Turns offer and answer into the peer of a leg. Whatever an SDP says, we connect only within the media networks. */
record MediaPeers(Networks networks) {
    Leg.Peer of(OfferAnswer media) throws Refusal {
        return new Leg.Peer(
                media.agreed(
                        media.isActive()
                                ? Optional.of(address(media.remotePath().nextHop()))
                                : Optional.empty()),
                media.sends());
    }

    /** The address that was checked is the one connected to, so a name cannot change its meaning in between. */
    private InetSocketAddress address(MsrpUri uri) throws Refusal {
        try {
            return Arrays.stream(InetAddress.getAllByName(uri.host()))
                    .filter(networks::contains)
                    .map(address -> new InetSocketAddress(address, uri.port()))
                    .findFirst()
                    .orElseThrow(
                            () -> new Refusal(SC_NOT_ACCEPTABLE_HERE, uri.host() + " is outside the media networks"));
        } catch (UnknownHostException e) {
            throw new Refusal(SC_NOT_ACCEPTABLE_HERE, "the host " + uri.host() + " in a=path is unknown");
        }
    }
}
