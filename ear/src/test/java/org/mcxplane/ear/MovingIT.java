package org.mcxplane.ear;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.mcxplane.ear.harness.SystemTest;
import org.mcxplane.ear.peer.Body;
import org.mcxplane.ear.peer.Call;
import org.mcxplane.ear.peer.Kind;
import org.mcxplane.ear.peer.Mcdata;
import org.mcxplane.ear.peer.MsrpLink;
import org.mcxplane.ear.peer.Octets;
import org.mcxplane.ear.peer.Peer;

/** A peer whose address changes offers a new path (RFC 4975 8.4). */
class MovingIT extends SystemTest {
    @Test
    void aSessionGoesOnOverTheConnectionOfTheNewPath() {
        Peer bob = registered(team.bob());
        Call alice = registered(team.alice()).call(Kind.SDS_SESSION, team.bob()).dial();
        Call leg = bob.awaitCall().accept();
        String old = alice.connect().msrp().uri();
        String moved = old.replace(";tcp", "moved;tcp");
        Body offer = alice.changeSdp(sdp -> sdp.replace(old, moved)).sdp();
        Body sds = Mcdata.sds(Octets.of("from the new place"));

        assertThat(alice.exchange(alice.request("INVITE").body(offer)).status()).isEqualTo(200);
        alice.msrp().link().awaitClosed();
        MsrpLink link = closeAfterTest(MsrpLink.to(server.msrp()));

        assertThat(link.exchange(alice.msrp().chunk(sds).set("From-Path", moved))
                        .status())
                .isEqualTo(200);
        assertThat(leg.msrp().awaitMessage().body().octets()).isEqualTo(sds.octets());
    }
}
