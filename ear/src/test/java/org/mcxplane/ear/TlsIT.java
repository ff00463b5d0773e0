package org.mcxplane.ear;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mcxplane.ear.harness.Authority;
import org.mcxplane.ear.harness.SystemTest;
import org.mcxplane.ear.peer.Body;
import org.mcxplane.ear.peer.Call;
import org.mcxplane.ear.peer.Kind;
import org.mcxplane.ear.peer.Mcdata;
import org.mcxplane.ear.peer.Octets;
import org.mcxplane.ear.peer.Peer;
import org.mcxplane.ear.peer.User;

/** MSRP over TLS against the JDK's sockets, which check the server's certificate by their own rules. */
class TlsIT extends SystemTest {
    private static final Authority UNKNOWN = new Authority("unknown");

    /** Only its fingerprint vouches for it. */
    private Peer secure(User user) {
        return registered(user).withTls(UNKNOWN.issue("elsewhere.example").identity());
    }

    @ParameterizedTest
    @ValueSource(strings = {"active", "passive"})
    void answersTlsWithTlsAndOffersItToTheRecipient(String setup) {
        Peer bob = secure(team.bob());
        Call out = secure(team.alice())
                .call(Kind.STANDALONE_SDS, team.bob())
                .setup(setup)
                .dial();
        Call in = bob.awaitCall().setup(setup).accept();
        Body sds = Mcdata.sds(Octets.sample(200_000));

        out.connect().msrp().send(sds);

        assertThat(in.msrp().awaitMessage().body().octets()).isEqualTo(sds.octets());
        for (Call call : List.of(out, in)) {
            assertThat(call.remoteSdp())
                    .contains("m=message " + server.msrpTls().getPort() + " TCP/TLS/MSRP *");
            assertThat(call.remoteAttribute("path")).startsWith("msrps://127.0.0.1:");
            assertThat(call.remoteAttribute("fingerprint"))
                    .isEqualTo(call.msrp().link().serverFingerprint());
        }
    }
}
