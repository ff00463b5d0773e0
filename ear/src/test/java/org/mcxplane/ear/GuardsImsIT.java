package org.mcxplane.ear;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mcxplane.cli.server.Ports;
import org.mcxplane.ear.harness.Program;
import org.mcxplane.ear.peer.Body;
import org.mcxplane.ear.peer.Call;
import org.mcxplane.ear.peer.Kind;
import org.mcxplane.ear.peer.Mailbox;
import org.mcxplane.ear.peer.Mcdata;
import org.mcxplane.ear.peer.Octets;
import org.mcxplane.ear.peer.Peer;
import org.mcxplane.ear.peer.SipMessage;
import org.mcxplane.ear.peer.User;

/** The settings that close the server off. They need a server of their own, with the sample directory. */
class GuardsImsIT {
    private static final String OUTSIDE = "127.0.0.2";
    private static Program server;
    private static InetSocketAddress sip;
    private static Path log;

    private Peer alice;
    private Peer bob;

    @BeforeAll
    static void serve(@TempDir Path home) throws IOException {
        sip = new InetSocketAddress("127.0.0.1", Ports.free());
        log = home.resolve("logs/messages.log");
        Stream<String> settings = Stream.of(
                "sip.port=" + sip.getPort(),
                "msrp.port=" + Ports.free(),
                "sip.trusted-peers=127.0.0.1",
                "media.networks=127.0.0.1/32",
                "sip.loss-messages=false");
        server = Program.mcx(Stream.concat(Stream.of("serve", "--home=" + home), settings.map("--set="::concat))
                .toArray());
        server.awaitLine("^ready");
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @BeforeEach
    void register() {
        alice = new Peer(new User("alice"), sip, Peer.Transport.TCP).register();
        bob = new Peer(new User("bob"), sip, Peer.Transport.TCP).register();
    }

    @AfterEach
    void leave() {
        for (Peer peer : List.of(alice, bob)) {
            peer.exchange(peer.registration(0));
            peer.leave();
        }
    }

    @Test
    void refusesAnUntrustedPeerWhateverItsViaSays() throws IOException {
        try (DatagramSocket socket = new DatagramSocket(new InetSocketAddress(OUTSIDE, 0))) {
            socket.setSoTimeout((int) Mailbox.PATIENCE.toMillis());
            byte[] unregister = bob.registration(0)
                    .set("Via", "SIP/2.0/UDP 127.0.0.1:" + socket.getLocalPort() + ";rport;branch=z9hG4bK1")
                    .octets();
            socket.send(new DatagramPacket(unregister, unregister.length, sip));

            DatagramPacket response = new DatagramPacket(new byte[2000], 2000);
            socket.receive(response);
            assertThat(new String(response.getData(), UTF_8))
                    .startsWith("SIP/2.0 403")
                    .contains("not a trusted peer");
        }
        assertThat(bob.exchange(bob.registration(0).without("Contact")).header("Contact"))
                .contains(bob.contactUri());
    }

    @Test
    void connectsToNoCallerOutsideTheMediaNetworks() {
        SipMessage response =
                outside(alice.call(Kind.STANDALONE_SDS, bob.user())).dial().awaitAnswer();
        assertThat(response.status()).isEqualTo(488);
        assertThat(response.header("Warning")).contains(OUTSIDE + " is outside the media networks");
        assertThat(bob.requests("INVITE")).isEmpty();
    }

    @Test
    void connectsToNoRecipientOutsideTheMediaNetworks() {
        Call origin = alice.call(Kind.SDS_SESSION, bob.user()).dial();
        Call leg = outside(bob.awaitCall());
        assertThat(leg.answer(leg.ok()).awaitBye().header("Reason")).contains("outside the media networks");
        assertThat(origin.awaitAnswer().status()).isEqualTo(488);
    }

    @Test
    void holdsTheConnectionLineToTheMediaNetworksUnderCema() {
        Call call = alice.call(Kind.STANDALONE_SDS, bob.user()).setup("passive");
        SipMessage response = call.changeSdp(sdp -> connectionOutside(sdp) + "a=msrp-cema\r\n")
                .dial()
                .awaitAnswer();

        assertThat(response.status()).isEqualTo(488);
        assertThat(response.header("Warning")).contains(OUTSIDE + " is outside the media networks");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void connectsByTheConnectionLineUnderCemaAndElseByThePath(boolean cema) {
        Call origin = alice.call(Kind.STANDALONE_SDS, bob.user()).dial();
        Call leg = bob.awaitCall()
                .setup("passive")
                .changeSdp(sdp -> cema
                        ? sdp.replace("msrp://127.0.0.1", "msrp://" + OUTSIDE) + "a=msrp-cema\r\n"
                        : connectionOutside(sdp))
                .accept();
        Body sds = Mcdata.sds(Octets.of("anchored"));

        origin.connect().msrp().send(sds);

        assertThat(leg.remoteSdp()).contains("a=msrp-cema");
        assertThat(leg.msrp().awaitMessage().body().octets()).isEqualTo(sds.octets());
    }

    @Test
    void takesNoMediaConnectionFromOutsideTheMediaNetworks() throws IOException {
        Call origin = alice.call(Kind.SDS_SESSION, bob.user()).dial();
        bob.awaitCall().accept();
        URI path = URI.create(origin.negotiate().remotePath());

        try (Socket socket = new Socket(path.getHost(), path.getPort(), InetAddress.getByName(OUTSIDE), 0)) {
            socket.setSoTimeout((int) Mailbox.PATIENCE.toMillis());
            assertThat(socket.getInputStream().read()).isEqualTo(-1);
        }
        server.awaitLine("Refused the MSRP connection from /" + OUTSIDE + ".* outside the media networks");
    }

    @Test
    void onlyLogsALossWhenLossMessagesAreOff() {
        Call origin = alice.call(Kind.STANDALONE_SDS, bob.user()).dial();
        origin.connect().msrp().send(Mcdata.sds(Octets.of("lost")));
        origin.hangUp();
        bob.awaitCall().refuse(410);

        await().atMost(Mailbox.PATIENCE)
                .untilAsserted(() -> assertThat(log).content().containsPattern(" W .*bob@mcx.example.* 410"));
        alice.assertNoRequest("MESSAGE", Duration.ofSeconds(1));
    }

    private static String connectionOutside(String sdp) {
        return sdp.replace("c=IN IP4 127.0.0.1", "c=IN IP4 " + OUTSIDE);
    }

    private static Call outside(Call call) {
        return call.setup("passive").changeSdp(sdp -> sdp.replace("127.0.0.1", OUTSIDE));
    }
}
