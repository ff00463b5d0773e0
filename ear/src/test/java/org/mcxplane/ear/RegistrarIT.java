package org.mcxplane.ear;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mcxplane.ear.harness.SystemTest;
import org.mcxplane.ear.peer.Call;
import org.mcxplane.ear.peer.Kind;
import org.mcxplane.ear.peer.Mailbox;
import org.mcxplane.ear.peer.Peer;
import org.mcxplane.ear.peer.SipMessage;

/** The plain registrar (RFC 3261 10.3), and how a registered user is reached. */
class RegistrarIT extends SystemTest {
    private Peer alice;
    private Peer bob;

    @BeforeEach
    void peers() {
        alice = registered(team.alice());
        bob = peer(team.bob(), Peer.Transport.TCP);
    }

    private String contacts() {
        SipMessage response =
                bob.exchange(bob.registration(0).without("Contact").without("Expires"));
        assertThat(response.status()).isEqualTo(200);
        return String.join(",", response.headers("Contact"));
    }

    private Call callBob() {
        return alice.call(Kind.SDS_SESSION, team.bob()).dial();
    }

    @Test
    void grantsTheTimeAskedForUpToItsLimit() {
        assertThat(bob.exchange(bob.registration(120)).header("Contact"))
                .contains(bob.contactUri())
                .endsWith("expires=120");
        SipMessage forever = bob.registration(0).set("Expires", "4294967295");
        assertThat(bob.exchange(forever).header("Contact")).endsWith("expires=3600");
        SipMessage own = bob.registration(120).set("Contact", "<" + bob.contactUri() + ">;expires=45");
        assertThat(bob.exchange(own).headers("Contact"))
                .singleElement()
                .asString()
                .endsWith("expires=45");
        assertThat(contacts()).contains(bob.contactUri());
    }

    @Test
    void aBindingEndsWithItsTime() {
        bob.exchange(bob.registration(1));
        await().atMost(Mailbox.PATIENCE).until(() -> contacts().isEmpty());
        assertThat(callBob().awaitAnswer().status()).isEqualTo(404);
    }

    @Test
    void unregistersOneContactOrAll() {
        Peer second = registered(team.bob());
        bob.register().exchange(bob.registration(0));
        assertThat(contacts()).contains(second.contactUri()).doesNotContain(bob.contactUri());

        assertThat(bob.exchange(bob.registration(60).set("Contact", "*")).status())
                .isEqualTo(400);
        assertThat(bob.exchange(bob.registration(0).set("Contact", "*")).status())
                .isEqualTo(200);
        assertThat(contacts()).isEmpty();
    }

    @Test
    void aDelayedRegisterDoesNotUndoALaterOne() {
        SipMessage later = bob.registration(60).set("CSeq", "5 REGISTER");
        bob.exchange(later);
        SipMessage delayed = bob.registration(0).set("Call-ID", later.header("Call-ID"));
        assertThat(bob.exchange(delayed).status()).isEqualTo(500);
        assertThat(contacts()).contains(bob.contactUri());
    }

    @Test
    void keepsTheLatestEightContacts() {
        IntStream.rangeClosed(1, 9)
                .forEach(n -> bob.exchange(bob.registration(60)
                        .set("Contact", "<" + bob.contactUri().replace("sip:", "sip:n" + n) + ">")));
        assertThat(contacts().split(",")).hasSize(8).noneMatch(contact -> contact.contains("sip:n1"));
    }

    @Test
    void refusesAUserWhoIsNotInTheDirectory() {
        Peer stranger = peer(team.user("mallory"), Peer.Transport.UDP);
        SipMessage response = stranger.exchange(stranger.registration(60));
        assertThat(response.status()).isEqualTo(404);
        assertThat(response.warningCode()).isEqualTo(141);
    }

    @ParameterizedTest
    @ValueSource(strings = {"<tel:+15550100>", "<%s>;q=7", "<%s>;expires=soon"})
    void refusesAContactThatItCannotUse(String contact) {
        SipMessage register = bob.registration(60).set("Contact", contact.formatted(bob.contactUri()));
        assertThat(bob.exchange(register).status()).isEqualTo(400);
        assertThat(contacts()).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void carriesALargeInviteToAContactThatNamesNoTransport(Peer.Transport transport) {
        Peer carol = peer(team.carol(), transport);
        String contact = carol.contactUri().replaceFirst(";.*", "");
        carol.exchange(carol.registration(60).set("Contact", "<" + contact + ">"));

        Call origin = peer(team.erin(), transport)
                .register()
                .call(Kind.SDS_SESSION, team.carol())
                .changeSdp(sdp -> sdp + "a=key-mgmt:mikey " + "QUJD".repeat(1000) + "\r\n")
                .dial();

        Call leg = carol.awaitCall();
        assertThat(leg.remoteAttribute("key-mgmt")).isEqualTo("mikey " + "QUJD".repeat(1000));
        leg.refuse(486);
        assertThat(origin.awaitAnswer().status()).isEqualTo(486);
    }

    @ParameterizedTest
    @EnumSource
    void reachesAContactThatNamesNoTransportAsItRegistered(Peer.Transport transport) {
        Peer carol = peer(team.carol(), transport);
        carol.exchange(
                carol.registration(60).set("Contact", "<" + carol.contactUri().replaceFirst(";.*", "") + ">"));
        alice.call(Kind.SDS_SESSION, team.carol()).dial();
        assertThat(carol.awaitCall().refuse(486).invite().requestUri()).isEqualTo(carol.contactUri());
    }

    @Test
    void reachesAClientThatHasOnlyAUdpPort() throws IOException {
        try (DatagramSocket socket = new DatagramSocket(0, server.sip().getAddress())) {
            socket.setSoTimeout((int) Mailbox.PATIENCE.toMillis());
            bob.exchange(bob.registration(60)
                    .set("Contact", "<sip:bob@127.0.0.1:" + socket.getLocalPort() + ";transport=udp>"));
            Call origin = callBob();

            DatagramPacket invite = new DatagramPacket(new byte[65_535], 65_535);
            socket.receive(invite);
            String text = new String(invite.getData(), 0, invite.getLength(), UTF_8);
            assertThat(text).startsWith("INVITE ").hasSizeGreaterThan(1500);
            String busy = text.lines()
                    .filter(line -> line.matches("(Via|From|To|Call-ID|CSeq|[vfti]):.*"))
                    .collect(Collectors.joining("\r\n", "SIP/2.0 486 Busy\r\n", "\r\nContent-Length: 0\r\n\r\n"));
            socket.send(new DatagramPacket(busy.getBytes(UTF_8), busy.length(), server.sip()));
            assertThat(origin.awaitAnswer().status()).isEqualTo(486);
        }
    }

    @Test
    void invitesThePreferredClientFirstAndTheNextIfItRefuses() {
        bob.register();
        Peer spare = peer(team.bob(), Peer.Transport.TCP);
        spare.exchange(spare.registration(60).set("Contact", "<" + spare.contactUri() + ">;q=0.1"));

        Call origin = callBob();
        Call first = bob.awaitCall();
        assertThat(spare.requests("INVITE")).isEmpty();
        first.refuse(486);
        spare.awaitCall().accept();

        assertThat(origin.awaitAnswer().status()).isEqualTo(200);
    }

    @Test
    void aSilentBindingDoesNotHoldUpTheRefusalOfAClientThatIsThere() throws IOException {
        try (DatagramSocket silent = new DatagramSocket(0, server.sip().getAddress())) {
            bob.exchange(bob.registration(60)
                    .set("Contact", "<sip:bob@127.0.0.1:" + silent.getLocalPort() + ";transport=udp>"));
            bob.register();

            Call origin = callBob();
            bob.awaitCall().refuse(486);

            assertThat(origin.awaitAnswer().status()).isEqualTo(486);
        }
    }

    @Test
    void aUserWhoDeclinesOnOneClientIsNotAskedOnTheNext() {
        Peer other = registered(team.bob());
        bob.register();

        Call origin = callBob();
        bob.awaitCall().refuse(480, "110 user declined the call invitation");

        assertThat(origin.awaitAnswer().header("Warning")).contains("110");
        assertThat(other.requests("INVITE")).isEmpty();
    }

    @Test
    void aClientThatIsGoneOrSilentDoesNotHideOneThatAnswers() {
        bob.register();
        Peer silent = registered(team.bob());
        registered(team.bob()).close();

        Call origin = callBob();
        Call late = silent.awaitCall();
        bob.awaitCall().accept();

        assertThat(origin.awaitAnswer().status()).isEqualTo(200);
        assertThat(late.answer(late.ok()).awaitBye().header("Reason")).contains("answered elsewhere");
    }

    @Test
    void answersOptionsAndNamesItsMethods() {
        SipMessage options = bob.exchange(bob.request("OPTIONS", Peer.SERVICE_IDENTITY));
        assertThat(options.status()).isEqualTo(200);
        assertThat(String.join(",", options.headers("Allow"))).contains("INVITE", "UPDATE", "MESSAGE");
        assertThat(bob.exchange(bob.request("FETCH", Peer.SERVICE_IDENTITY)).status())
                .isEqualTo(405);
    }
}
