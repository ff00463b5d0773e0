package org.mcxplane.ear;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.mcxplane.ear.ClientUser.assertConfirmed;
import static org.mcxplane.ear.ClientUser.next;
import static org.mcxplane.ear.ClientUser.outcome;
import static org.mcxplane.ear.ClientUser.to;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.mcxplane.client.ClientBuilder;
import org.mcxplane.client.ClientBuilder.MsrpRole;
import org.mcxplane.client.Delivery;
import org.mcxplane.client.Loss;
import org.mcxplane.client.McdataException;
import org.mcxplane.client.OutgoingFile;
import org.mcxplane.client.SdsSession;
import org.mcxplane.client.ShortData;
import org.mcxplane.ear.harness.Authority;
import org.mcxplane.ear.harness.KamailioRelay;
import org.mcxplane.ear.peer.Call;
import org.mcxplane.ear.peer.Kind;
import org.mcxplane.ear.peer.Mailbox;
import org.mcxplane.ear.peer.Mcdata;
import org.mcxplane.ear.peer.Octets;
import org.mcxplane.ear.peer.Peer;
import org.mcxplane.ear.peer.User;
import org.mcxplane.protocols.mcdata.WarningCode;

/** The client library in pre-established sessions (TS 24.582 12.1). The server's log shows what was carried in one. */
class ClientPreEstablishedIT extends ClientSystemTest {
    private static final ShortData HELLO = ShortData.text("hello");

    private ClientUser preEstablished(User user) throws Exception {
        return client(user, ClientBuilder::preEstablishedSession);
    }

    private long carried(ClientUser user) {
        String line = "Pre-established session of " + user.id + " carries";
        return server.log().text().lines().filter(each -> each.contains(line)).count();
    }

    /** A client's session is free a moment after the outcome, and nothing tells when. Until then it uses INVITEs. */
    private void sendUntilBothCarry(ClientUser from, ClientUser to) throws Exception {
        long sent = carried(from);
        long received = carried(to);
        do {
            assertConfirmed(from.client.send(to.target, HELLO));
            assertThat(next(to.messages).text()).isEqualTo("hello");
        } while (carried(from) == sent || carried(to) == received);
    }

    @ParameterizedTest
    @EnumSource(names = {"ACTIVE_ONLY", "PASSIVE"})
    void carriesOneMessageAfterAnotherInBothDirections(MsrpRole role) throws Exception {
        ClientUser alice =
                client(team.alice(), builder -> builder.msrpRole(role).preEstablishedSession());
        ClientUser bob = client(team.bob(), builder -> builder.msrpRole(role).preEstablishedSession());
        byte[] data = Octets.sample(200_000);

        assertConfirmed(alice.client.send(bob.target, ShortData.binary(data)));

        assertThat(next(bob.messages).binary()).isEqualTo(data);
        assertThat(List.of(carried(alice), carried(bob))).containsOnly(1L);
        sendUntilBothCarry(bob, alice);
        sendUntilBothCarry(alice, bob);
        assertThat(server.log().text()).doesNotContain(alice.id + " has ended", bob.id + " has ended");
    }

    @Test
    void whileAGroupSessionHoldsItMessagesAndFilesGoByInvite() throws Exception {
        ClientUser alice = preEstablished(team.alice());
        ClientUser bob = preEstablished(team.bob());
        SdsSession session = alice.client.openSession(to(team.fire()));
        SdsSession joined = next(bob.sessions);

        assertConfirmed(alice.client.send(bob.target, HELLO));
        assertConfirmed(
                alice.client.sendFile(bob.target, OutgoingFile.of(Files.writeString(folder.resolve("f"), "x"))));
        assertConfirmed(joined.send(ShortData.text("in the session")));
        session.close();
        joined.ended().get();

        assertThat(next(bob.messages).text()).isEqualTo("hello");
        assertThat(next(bob.files).path()).hasContent("x");
        assertThat(next(alice.messages).text()).isEqualTo("in the session");
        assertThat(List.of(carried(alice), carried(bob))).containsOnly(1L);
    }

    @Test
    void carriesMessagesOverTls() throws Exception {
        Path authorities = Authority.TRUSTED.writeTo(folder);
        Consumer<ClientBuilder> secure =
                builder -> builder.trust(authorities).msrpOverTls(true).preEstablishedSession();
        ClientUser alice = client(team.alice(), secure);
        ClientUser bob = client(team.bob(), secure);

        sendUntilBothCarry(alice, bob);
        sendUntilBothCarry(bob, alice);
    }

    @Test
    void followsItsRelayToANewPath() throws Exception {
        KamailioRelay relay = closeAfterTest(new KamailioRelay(folder, false));
        ClientUser alice = preEstablished(team.alice());
        ClientUser bob = client(
                team.bob(),
                builder -> builder.preEstablishedSession()
                        .relay(relay.uri(), team.bob().name(), KamailioRelay.PASSWORD));
        sendUntilBothCarry(alice, bob);
        sendUntilBothCarry(bob, alice);

        relay.close();
        assertThat(next(bob.problems)).contains("cannot use the MSRP relay");
        relay.start();

        await().atMost(Mailbox.PATIENCE).pollInSameThread().untilAsserted(() -> sendUntilBothCarry(alice, bob));
    }

    @Test
    void messagesThatCrossAllArriveOnce() throws Exception {
        ClientUser alice = preEstablished(team.alice());
        ClientUser bob = preEstablished(team.bob());
        List<String> texts = IntStream.range(0, 5).mapToObj(String::valueOf).toList();

        for (String text : texts) {
            Delivery there = alice.client.send(bob.target, ShortData.text(text));
            assertConfirmed(bob.client.send(alice.target, ShortData.text(text)));
            assertConfirmed(there);
        }

        for (ClientUser user : List.of(alice, bob)) {
            assertThat(new ArrayList<>(user.messages))
                    .map(message -> message.text())
                    .isEqualTo(texts);
        }
    }

    @Test
    void refusalsAndLossesAreToldAsAfterAnInvite() throws Exception {
        ClientUser erin = preEstablished(team.erin());
        ClientUser dave = preEstablished(team.dave());
        ClientUser alice = preEstablished(team.alice());
        ClientUser bob = preEstablished(team.bob());

        assertRefused(erin.client.send(to(team.fire()), HELLO), WarningCode.NOT_GROUP_MEMBER);
        assertRefused(dave.client.send(bob.target, HELLO), WarningCode.TRANSMIT_NOT_AUTHORISED);
        List<Loss> losses =
                outcome(alice.client.send(bob.target, HELLO.forApplication(7))).losses();

        assertThat(losses)
                .singleElement()
                .satisfies(loss -> assertThat(loss.recipient()).contains(bob.id));
        assertThat(List.of(carried(alice), carried(bob))).containsOnly(1L);
    }

    private static void assertRefused(Delivery delivery, WarningCode code) {
        assertThatThrownBy(delivery::await).isInstanceOfSatisfying(McdataException.class, refusal -> {
            assertThat(refusal.status()).isEqualTo(code.status());
            assertThat(refusal.warning()).contains(code);
        });
    }

    @Test
    void staysUsableAfterASendingThatWasCancelled() throws Exception {
        ClientUser alice = preEstablished(team.alice());
        Peer carol = registered(team.carol());
        Delivery delivery = alice.client.send(to(team.carol()), HELLO);
        Call in = carol.awaitCall();
        carol.send(carol.response(in.invite(), 180));

        delivery.cancel();

        sendUntilBothCarry(alice, preEstablished(team.bob()));
    }

    @Test
    void refreshesItsSession() throws Exception {
        ClientUser bob =
                client(team.bob(), builder -> builder.preEstablishedSession().sessionInterval(Duration.ofSeconds(12)));
        Peer alice = registered(team.alice());
        Call out = alice.call(Kind.SDS_SESSION, team.bob()).dial().connect();

        alice.assertNoRequest("BYE", Duration.ofSeconds(9));
        out.msrp().send(Mcdata.sds(Octets.of("later")));

        assertThat(next(bob.messages).binary()).isEqualTo(Octets.of("later"));
        assertThat(carried(bob)).isOne();
    }
}
