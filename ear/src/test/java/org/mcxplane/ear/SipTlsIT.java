package org.mcxplane.ear;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mcxplane.ear.ClientUser.assertConfirmed;
import static org.mcxplane.ear.ClientUser.next;
import static org.mcxplane.ear.ClientUser.to;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import javax.net.ssl.SSLException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mcxplane.client.ClientBuilder;
import org.mcxplane.client.OutgoingFile;
import org.mcxplane.client.SdsSession;
import org.mcxplane.client.ShortData;
import org.mcxplane.ear.harness.Authority;
import org.mcxplane.ear.harness.Program;
import org.mcxplane.ear.peer.Call;
import org.mcxplane.ear.peer.Kind;
import org.mcxplane.ear.peer.Mailbox;
import org.mcxplane.ear.peer.Octets;
import org.mcxplane.ear.peer.Peer;
import org.mcxplane.ear.peer.User;

/** SIP over TLS: the container against the JDK's sockets, and the client library and commands against the container. */
class SipTlsIT extends ClientSystemTest {
    private static final Authority UNKNOWN = new Authority("unknown");

    /** Liberty checks a certificate against the name that the address has in reverse. */
    private static final String LOOPBACK_NAME = new InetSocketAddress("127.0.0.1", 0).getHostName();

    private ClientUser secure(User user, Consumer<ClientBuilder> changes) throws Exception {
        return closeAfterTest(
                new ClientUser(server.sipTls(), user, folder, changes.andThen(ClientBuilder::sipOverTls)));
    }

    private String fingerprint() throws IOException {
        return Authority.shownAt(server.sipTls());
    }

    @Test
    void clientsExchangeShortDataAndAFileOverTlsAlone() throws Exception {
        Path authorities = Authority.TRUSTED.writeTo(folder);
        Map<String, String> own = UNKNOWN.issue("elsewhere.example").writeTo(folder.resolve("own"));
        String known = fingerprint();
        ClientUser alice = secure(team.alice(), builder -> builder.trust(authorities));
        ClientUser bob = secure(team.bob(), builder -> builder.serverFingerprint(known));
        ClientUser carol = secure(
                team.carol(),
                builder -> builder.trust(authorities)
                        .certificate(Path.of(own.get("tls.certificate")), Path.of(own.get("tls.key")))
                        .msrpRole(ClientBuilder.MsrpRole.PASSIVE));
        ClientUser dave = client(team.dave());
        Path file = Files.write(folder.resolve("plan.bin"), Octets.sample(2_000_000));

        assertConfirmed(alice.client.send(to(team.fire()), ShortData.text("Leave the roof")));
        assertConfirmed(alice.client.sendFile(to(team.fire()), OutgoingFile.of(file)));
        try (SdsSession session = carol.client.openSession(alice.target)) {
            assertConfirmed(session.send(ShortData.text("Done")));
        }

        for (ClientUser member : List.of(bob, carol, dave)) {
            assertThat(next(member.messages).text()).isEqualTo("Leave the roof");
            assertThat(next(member.files).path()).hasSameBinaryContentAs(file);
        }
        assertThat(next(alice.messages).text()).isEqualTo("Done");
    }

    @Test
    void aClientThatRequiresTlsRefusesAPlainOfferAndItsSenderIsTold() throws Exception {
        ClientUser bob = client(team.bob(), builder -> builder.msrpOverTls(true));

        assertThatThrownBy(() -> client(team.alice()).client.openSession(bob.target))
                .hasMessageContaining("488");
        assertThat(next(bob.problems)).contains("MSRP over TCP is not taken here");
    }

    @Test
    void aClientRefusesAServerThatItDoesNotKnow() throws Exception {
        server.log().tolerate("CWWKO0801E");
        Path others = UNKNOWN.writeTo(folder.resolve("others"));
        Path authorities = Authority.TRUSTED.writeTo(folder);
        String wrong = UNKNOWN.issue("127.0.0.1").identity().fingerprint();
        InetSocketAddress byName = new InetSocketAddress(
                InetAddress.getByAddress(
                        "other.example", server.sipTls().getAddress().getAddress()),
                server.sipTls().getPort());

        assertThatThrownBy(() -> secure(team.alice(), builder -> builder.trust(others)))
                .hasMessageContaining("its certificate is not trusted");
        assertThatThrownBy(() -> secure(team.alice(), builder -> builder.serverFingerprint(wrong)))
                .hasMessageContaining("does not have the fingerprint");
        assertThatThrownBy(() -> new ClientUser(
                        byName,
                        team.alice(),
                        folder,
                        builder -> builder.trust(authorities).sipOverTls()))
                .hasMessageContaining("not for other.example");

        ClientUser bob = client(team.bob());
        ClientUser alice =
                client(team.alice(), builder -> builder.msrpOverTls(true).serverFingerprint(wrong));
        assertThatThrownBy(() ->
                        alice.client.send(bob.target, ShortData.text("secret")).await())
                .hasMessageContaining("does not have the fingerprint");
        assertThat(bob.messages).isEmpty();
    }

    @Test
    void theServerConnectsToAContactWithATrustedCertificate() throws IOException {
        try (ServerSocket contact =
                Authority.TRUSTED.issue(LOOPBACK_NAME).identity().listen()) {
            callThrough(contact);
            assertThat(firstLine(contact)).startsWith("INVITE sip:bob@127.0.0.1:" + contact.getLocalPort());
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theServerSendsNothingToAContactWithAWrongCertificate(boolean trusted) throws IOException {
        Authority.Issued wrong = trusted ? Authority.TRUSTED.issue("other.example") : UNKNOWN.issue(LOOPBACK_NAME);
        server.log().tolerate("CWPKI082[34]E|ValidatorException|SSLHandshakeException");
        try (ServerSocket contact = wrong.identity().listen()) {
            Call out = callThrough(contact);
            assertThatThrownBy(() -> firstLine(contact)).isInstanceOf(SSLException.class);
            assertThat(out.awaitAnswer().status()).isIn(408, 480);
        }
    }

    private Call callThrough(ServerSocket contact) {
        Peer bob = peer(team.bob(), Peer.Transport.TCP);
        String uri = "<sip:bob@127.0.0.1:" + contact.getLocalPort() + ";transport=tls>";
        assertThat(bob.exchange(bob.registration(60).set("Contact", uri)).status())
                .isEqualTo(200);
        return registered(team.alice()).call(Kind.SDS_SESSION, team.bob()).dial();
    }

    private static String firstLine(ServerSocket contact) throws IOException {
        contact.setSoTimeout((int) Mailbox.PATIENCE.toMillis());
        try (Socket socket = contact.accept()) {
            socket.setSoTimeout((int) Mailbox.PATIENCE.toMillis());
            return new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8)).readLine();
        }
    }

    @Test
    void theCommandSendsOverTls() throws Exception {
        Peer bob = registered(team.bob()).withTls(UNKNOWN.issue("127.0.0.1").identity());
        Program alice = closeAfterTest(Program.mcx(
                "send",
                "--tls",
                "--server=127.0.0.1:" + server.sipTls().getPort(),
                "--server-fingerprint=" + fingerprint().replace("sha-256 ", "sha256 Fingerprint="),
                "--user=" + team.alice().name(),
                "--to=" + team.bob().name(),
                "Leave the roof"));

        Call in = bob.awaitCall().accept();

        assertThat(in.msrp().awaitMessage().body().text()).contains("Leave the roof");
        assertThat(in.msrp().link().serverFingerprint()).isEqualTo(fingerprint());
        assertThat(alice.awaitSuccess()).contains("delivered");
    }
}
