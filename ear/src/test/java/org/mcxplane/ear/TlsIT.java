package org.mcxplane.ear;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mcxplane.ear.harness.Authority;
import org.mcxplane.ear.harness.SystemTest;
import org.mcxplane.ear.peer.Body;
import org.mcxplane.ear.peer.Call;
import org.mcxplane.ear.peer.Kind;
import org.mcxplane.ear.peer.Mcdata;
import org.mcxplane.ear.peer.MsrpEnd;
import org.mcxplane.ear.peer.MsrpLink;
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

    @Test
    void offersPlainTcpOnLoopbackUnlessAsked() {
        Peer bob = secure(team.bob());
        registered(team.alice()).call(Kind.SDS_SESSION, team.bob()).dial();
        assertThat(bob.awaitCall().remoteSdp()).contains(" TCP/MSRP *").doesNotContain("fingerprint");
    }

    @Test
    void neverFallsBackToPlainTcpForARecipient() {
        Peer bob = registered(team.bob());
        Call out = secure(team.alice()).call(Kind.SDS_SESSION, team.bob()).dial();
        Call in = bob.awaitCall();

        assertThat(in.answer(in.ok()).awaitBye().header("Reason")).contains("TCP/TLS/MSRP");
        assertThat(out.awaitAnswer().status()).isEqualTo(488);
    }

    @Test
    void refusesACallerWhoseCertificateHasAnotherFingerprintEvenIfItIsTrusted() {
        Peer alice = registered(team.alice())
                .withTls(Authority.TRUSTED.issue("127.0.0.1").identity());
        assertBindingRefused(
                alice.call(Kind.SDS_SESSION, team.bob()).changeSdp(TlsIT::otherFingerprint), "fingerprint");
    }

    @Test
    void refusesACallerThatNamesACertificateAndShowsNone() {
        Peer alice = registered(team.alice()).withTls(UNKNOWN.issue("127.0.0.1").withoutKey());
        assertBindingRefused(alice.call(Kind.SDS_SESSION, team.bob()), "no certificate");
    }

    private void assertBindingRefused(Call out, String cause) {
        Peer bob = secure(team.bob());
        out.dial();
        bob.awaitCall().accept();
        MsrpEnd end = out.negotiate().open();

        assertThat(end.exchange(end.request("SEND")).status()).isEqualTo(403);
        server.log().awaitLine("403 the TLS peer is refused: .*" + cause);
    }

    @ParameterizedTest
    @CsvSource({
        "true, 127.0.0.1, other, fingerprint",
        "false, 127.0.0.1, none, not trusted",
        "true, 127.0.0.9, none, not for 127.0.0.1"
    })
    void sendsNothingToARecipientWithAWrongCertificateAndTellsTheSender(
            boolean trusted, String host, String fingerprint, String cause) {
        Peer bob = registered(team.bob())
                .withTls((trusted ? Authority.TRUSTED : UNKNOWN).issue(host).identity());
        Call out = secure(team.alice()).call(Kind.STANDALONE_SDS, team.bob()).dial();
        out.connect().msrp().send(Mcdata.sds(Octets.of("secret")));
        Call in = bob.awaitCall()
                .setup("passive")
                .changeSdp(fingerprint.equals("none") ? TlsIT::noFingerprint : TlsIT::otherFingerprint);

        in.answer(in.ok()).awaitBye();

        assertThat(out.msrp().awaitReport().header("Status"))
                .contains(team.bob().id(), cause);
        assertThat(in.msrp().sends()).isEmpty();
    }

    @Test
    void takesATrustedCertificateInPlaceOfAFingerprint() {
        Peer bob = registered(team.bob())
                .withTls(Authority.TRUSTED.issue("127.0.0.1").identity());
        Call out = secure(team.alice()).call(Kind.STANDALONE_SDS, team.bob()).dial();
        Call in =
                bob.awaitCall().setup("passive").changeSdp(TlsIT::noFingerprint).accept();
        Body sds = Mcdata.sds(Octets.of("vouched for"));

        out.connect().msrp().send(sds);

        assertThat(in.msrp().awaitMessage().body().octets()).isEqualTo(sds.octets());
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aThirdPartyThatKnowsThePathCannotTakeOverABoundSession(boolean tls) {
        Peer bob = tls ? secure(team.bob()) : registered(team.bob());
        Peer alice = tls ? secure(team.alice()) : registered(team.alice());
        Call out = alice.call(Kind.SDS_SESSION, team.bob()).dial();
        Call in = bob.awaitCall().accept();
        out.connect();

        MsrpEnd thief = (tls ? secure(team.erin()) : registered(team.erin()))
                .call(Kind.SDS_SESSION, team.bob())
                .msrp()
                .remotePath(in.remoteAttribute("path"))
                .open();
        assertThat(thief.exchange(thief.chunk(Mcdata.sds(Octets.of("forged")))).status())
                .isEqualTo(506);
        thief.link().drop();

        Body sds = Mcdata.sds(Octets.of("for bob alone"));
        out.msrp().send(sds);
        assertThat(in.msrp().awaitMessage().body().octets()).isEqualTo(sds.octets());
        assertThat(thief.sends()).isEmpty();
        assertThat(out.msrp().completeMessages()).isEmpty();
    }

    @Test
    void aSessionOverTlsCannotBeBoundOnThePlainPort() {
        Peer bob = secure(team.bob());
        Call out = secure(team.alice()).call(Kind.SDS_SESSION, team.bob()).dial();
        bob.awaitCall().accept();
        MsrpEnd end = out.negotiate();

        try (MsrpLink plain = MsrpLink.to(server.msrp())) {
            assertThat(plain.exchange(end.request("SEND")).status()).isEqualTo(403);
        }
        end.open().bind();
    }

    private static String noFingerprint(String sdp) {
        return sdp.replaceFirst("a=fingerprint:.*\r\n", "");
    }

    private static String otherFingerprint(String sdp) {
        return noFingerprint(sdp) + "a=fingerprint:sha-256 " + "AB:".repeat(31) + "CD\r\n";
    }
}
