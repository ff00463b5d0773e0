package org.mcxplane.ear;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.mcxplane.ear.ClientUser.assertConfirmed;
import static org.mcxplane.ear.ClientUser.next;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.mcxplane.cli.server.Ports;
import org.mcxplane.client.ClientBuilder;
import org.mcxplane.client.ShortData;
import org.mcxplane.ear.harness.Authority;
import org.mcxplane.ear.harness.OwnServer;
import org.mcxplane.ear.peer.Body;
import org.mcxplane.ear.peer.Call;
import org.mcxplane.ear.peer.Forwarder;
import org.mcxplane.ear.peer.Kind;
import org.mcxplane.ear.peer.Mailbox;
import org.mcxplane.ear.peer.Mcdata;
import org.mcxplane.ear.peer.MsrpEnd;
import org.mcxplane.ear.peer.Octets;
import org.mcxplane.ear.peer.Peer;
import org.mcxplane.ear.peer.SipMessage;
import org.mcxplane.ear.peer.TlsIdentity;
import org.mcxplane.ear.peer.User;

/** A node as an operator sets it up: its own certificate, TLS required, and MSRP behind a port forwarder. */
@Timeout(120)
class TlsRolesIT {
    private static final String BOUND = "127.0.0.3";

    @TempDir
    static Path folder;

    private static InetSocketAddress msrp;
    private static Forwarder forwarder;
    private static int otherNodePort;
    private static OwnServer server;

    private final List<Peer> peers = new ArrayList<>();

    @BeforeAll
    static void serve() throws IOException {
        msrp = new InetSocketAddress(BOUND, Ports.free());
        forwarder = new Forwarder(0, msrp);
        otherNodePort = Ports.free();
        Map<String, String> settings = new HashMap<>(newCertificate().writeTo(folder));
        settings.put("node.peers", "127.0.0.9");
        settings.put(
                "routes.participating",
                "sip:erin@mcx.example=sip:pf@127.0.0.1:" + otherNodePort + ";transport=tcp,*=local");
        settings.putAll(Map.of(
                "msrp.tls", "required",
                "msrp.host", BOUND,
                "msrp.tls-port", String.valueOf(msrp.getPort()),
                "msrp.advertised-host", "localhost",
                "msrp.advertised-tls-port", String.valueOf(forwarder.port()),
                "sip.mutual-tls", "true",
                "tls.reload-interval", "200ms"));
        server = OwnServer.start(folder.resolve("home"), arguments(settings)).awaitReady();
    }

    private static Object[] arguments(Map<String, String> settings) {
        return settings.entrySet().stream().map(setting -> "--set=" + setting).toArray();
    }

    private static Authority.Issued newCertificate() {
        return Authority.TRUSTED.issue("localhost", "127.0.0.1", BOUND);
    }

    @AfterEach
    void leave() {
        for (Peer peer : peers) {
            peer.exchange(peer.registration(0));
            peer.leave();
        }
    }

    @AfterAll
    static void stop() throws IOException {
        server.close();
        forwarder.close();
    }

    private Peer plain(String name) {
        peers.add(0, server.registered(name));
        return peers.get(0);
    }

    private Peer secure(String name) {
        return plain(name).withTls(Authority.TRUSTED.issue("127.0.0.1").identity());
    }

    private static InetSocketAddress sipTls() {
        return new InetSocketAddress("127.0.0.1", server.port("SIP over TLS"));
    }

    /** Waits until both ports show it, and returns its fingerprint. */
    private static String renewCertificate() throws IOException {
        Authority.Issued next = newCertificate();
        String fingerprint = next.identity().fingerprint();
        next.writeTo(folder);
        await().atMost(Mailbox.PATIENCE)
                .ignoreExceptions()
                .untilAsserted(() -> assertThat(List.of(Authority.shownAt(msrp), Authority.shownAt(sipTls())))
                        .containsOnly(fingerprint));
        return fingerprint;
    }

    @Test
    void refusesPlainTcpAndDoesNotListenForIt() {
        SipMessage response =
                plain("alice").call(Kind.STANDALONE_SDS, new User("bob")).dial().awaitAnswer();

        assertThat(response.status()).isEqualTo(488);
        assertThat(response.header("Warning")).contains("MSRP over TCP is not taken here");
        assertThat(server.program().out()).doesNotContain("MSRP on");
    }

    @Test
    void givesTheAdvertisedAddressAndIsReachedThere() {
        Peer bob = secure("bob");
        Call out = secure("alice").call(Kind.STANDALONE_SDS, bob.user()).dial();
        Call in = bob.awaitCall().accept();
        Body sds = Mcdata.sds(Octets.of("forwarded"));

        out.connect().msrp().send(sds);

        assertThat(in.msrp().awaitMessage().body().octets()).isEqualTo(sds.octets());
        for (Call call : List.of(out, in)) {
            assertThat(call.remoteSdp())
                    .contains(
                            "c=IN IP4 localhost",
                            "m=message " + forwarder.port(),
                            "msrps://localhost:" + forwarder.port())
                    .doesNotContain(BOUND);
        }
    }

    @Test
    void takesANewCertificateWithoutBreakingASessionAndKeepsItWhenTheNextIsWrong() throws IOException {
        Peer bob = secure("bob");
        Peer alice = secure("alice");
        Call out = alice.call(Kind.SDS_SESSION, bob.user()).dial();
        Call in = bob.awaitCall().accept();
        out.connect();

        String fingerprint = renewCertificate();

        Files.writeString(folder.resolve("certificate.pem"), "not yet");
        server.program().awaitLine("warning: The former TLS files stay in use: .*certificate.pem holds no certificate");
        Body sds = Mcdata.sds(Octets.of("still here"));
        out.msrp().send(sds);
        assertThat(in.msrp().awaitMessage().body().octets()).isEqualTo(sds.octets());
        alice.call(Kind.SDS_SESSION, bob.user()).dial();
        Call later = bob.awaitCall().accept();
        assertThat(List.of(
                        later.remoteAttribute("fingerprint"),
                        later.msrp().link().serverFingerprint()))
                .containsOnly(fingerprint);
    }

    @Test
    void clientsWithPreEstablishedSessionsGetOverANewCertificate() throws Exception {
        Consumer<ClientBuilder> standing = builder -> builder.msrpOverTls(true).preEstablishedSession();
        try (ClientUser alice = new ClientUser(server.sip(), new User("alice"), folder, standing);
                ClientUser bob = new ClientUser(server.sip(), new User("bob"), folder, standing)) {
            renewCertificate();

            assertConfirmed(alice.client.send(bob.target, ShortData.text("Leave the roof")));

            assertThat(next(bob.messages).text()).isEqualTo("Leave the roof");
        }
    }

    /** Each names its certificate in its SDP, which would do for a client. */
    static Stream<Arguments> otherNodes() {
        return Stream.of(
                Arguments.of(Authority.TRUSTED.issue("127.0.0.1").identity(), "200"),
                Arguments.of(Authority.TRUSTED.issue("127.0.0.1").withoutKey(), "403 .*no certificate"),
                Arguments.of(Authority.TRUSTED.issue("127.0.0.9").identity(), "403 .*not for 127.0.0.1"),
                Arguments.of(new Authority("unknown").issue("127.0.0.1").identity(), "403 .*not trusted"));
    }

    @ParameterizedTest
    @MethodSource("otherNodes")
    void anotherNodeMustShowATrustedCertificateForItsHost(TlsIdentity identity, String answer) throws IOException {
        Peer node = plain("dave").withTls(identity);
        Forwarder route = new Forwarder(otherNodePort, new InetSocketAddress("127.0.0.1", node.sipPort()));
        try (route) {
            secure("alice").call(Kind.SDS_SESSION, new User("erin")).dial();
            Call in = node.awaitCall();
            MsrpEnd end = in.answer(in.ok()).negotiate().open();

            assertThat(end.exchange(end.request("SEND"))).asString().containsPattern(" " + answer);
        }
    }

    @Test
    void takesSipOverTlsOnlyWithATrustedCertificate() throws Exception {
        Path authorities = Authority.TRUSTED.writeTo(folder.resolve("client"));
        Consumer<ClientBuilder> anonymous = builder -> builder.sipOverTls().trust(authorities);
        Map<String, String> own = Authority.TRUSTED.issue("127.0.0.1").writeTo(folder.resolve("client"));
        User carol = new User("carol");

        new ClientUser(
                        sipTls(),
                        carol,
                        folder,
                        anonymous.andThen(builder ->
                                builder.certificate(Path.of(own.get("tls.certificate")), Path.of(own.get("tls.key")))))
                .close();

        try (Socket connection = new Socket(sipTls().getAddress(), sipTls().getPort())) {
            connection.setSoTimeout((int) Mailbox.PATIENCE.toMillis());
            TlsIdentity none = Authority.TRUSTED.issue("127.0.0.1").withoutKey();
            assertThat(answerOn(connection, none)).isEqualTo(-1);
        }
    }

    /** The first octet of the answer to a REGISTER, or -1 if the connection is ended instead. */
    private int answerOn(Socket connection, TlsIdentity identity) throws SocketTimeoutException {
        try {
            SSLSocket socket = identity.secure(connection, "127.0.0.1");
            socket.getOutputStream().write(plain("dave").registration(60).octets());
            return socket.getInputStream().read();
        } catch (SocketTimeoutException e) {
            throw e;
        } catch (IOException ended) {
            return -1;
        }
    }

    @ParameterizedTest
    @CsvSource({
        "msrp.host=192.0.2.10 tls.certificate=none, 'MSRP needs TLS, since msrp.host is not on loopback'",
        "tls.certificate=right/certificate.pem, must be given together",
        "tls.certificate=right/certificate.pem tls.key=other/key.pem, other/key.pem is not the EC key",
        "tls.authorities=absent.pem, absent.pem"
    })
    void namesWhatIsWrongWithoutStartingTheContainer(String settings, String cause, @TempDir Path home)
            throws IOException {
        newCertificate().writeTo(home.resolve("right"));
        newCertificate().writeTo(home.resolve("other"));

        try (OwnServer wrong = OwnServer.start(
                home, Stream.of(settings.split(" ")).map("--set="::concat).toArray())) {
            assertThat(wrong.program().awaitExit()).isEqualTo(1);
            assertThat(wrong.program().err()).hasLineCount(1).contains(cause);
            assertThat(home.resolve("logs")).doesNotExist();
        }
    }
}
