package org.mcxplane.ear;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.mcxplane.ear.ClientUser.assertConfirmed;
import static org.mcxplane.ear.ClientUser.next;
import static org.mcxplane.ear.ClientUser.outcome;
import static org.mcxplane.ear.ClientUser.to;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mcxplane.client.Outcome;
import org.mcxplane.client.OutgoingFile;
import org.mcxplane.client.ShortData;
import org.mcxplane.ear.harness.Authority;
import org.mcxplane.ear.harness.KamailioRelay;
import org.mcxplane.ear.harness.Program;
import org.mcxplane.ear.harness.Team;
import org.mcxplane.ear.peer.Call;
import org.mcxplane.ear.peer.Kind;
import org.mcxplane.ear.peer.Mailbox;
import org.mcxplane.ear.peer.Mcdata;
import org.mcxplane.ear.peer.Octets;
import org.mcxplane.ear.peer.User;

/** The client behind Kamailio's MSRP relay, which answers 200 itself and reports no failure. */
class KamailioRelayIT extends ClientSystemTest {
    private KamailioRelay relay(boolean secure, String... defines) throws IOException {
        return closeAfterTest(new KamailioRelay(folder, secure, defines));
    }

    private ClientUser behind(KamailioRelay relay, User user) throws Exception {
        Path authorities = Authority.TRUSTED.writeTo(folder);
        return client(
                user, builder -> builder.trust(authorities).relay(relay.uri(), user.name(), KamailioRelay.PASSWORD));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void receivesAndSendsShortDataAndFiles(boolean tls) throws Exception {
        KamailioRelay relay = relay(tls);
        ClientUser alice = client(team.alice(), builder -> builder.msrpOverTls(tls));
        ClientUser bob = behind(relay, team.bob());
        byte[] data = Octets.sample(100_000);
        Path file = Files.write(folder.resolve("plan.bin"), Octets.sample(1_500_000));

        for (ClientUser sender : List.of(alice, bob)) {
            ClientUser recipient = sender == alice ? bob : alice;
            assertConfirmed(sender.client.send(recipient.target, ShortData.binary(data)));
            assertThat(next(recipient.messages).binary()).isEqualTo(data);
            assertConfirmed(sender.client.sendFile(recipient.target, OutgoingFile.of(file)));
            assertThat(next(recipient.files).path()).hasSameBinaryContentAs(file);
        }
    }

    @Test
    void reportsALossWhileTheRelayIsAwayAndIsReachedAgainAfterwards() throws Exception {
        KamailioRelay relay = relay(false);
        ClientUser alice = client(team.alice());
        ClientUser bob = behind(relay, team.bob());

        relay.close();
        assertThat(next(bob.problems)).contains("cannot use the MSRP relay");
        assertThat(outcome(alice.client.send(bob.target, ShortData.text("lost")))
                        .losses())
                .hasSize(1);

        relay.start();
        await().atMost(Mailbox.PATIENCE)
                .pollInSameThread()
                .untilAsserted(() -> assertConfirmed(alice.client.send(bob.target, ShortData.text("back"))));
        assertThat(next(bob.messages).text()).isEqualTo("back");
    }

    @Test
    void aRefusalGetsThroughTheRelayInBothDirections() throws Exception {
        KamailioRelay relay = relay(false);
        ClientUser alice = behind(relay, team.alice());
        ClientUser bob = behind(relay, team.bob());

        Outcome unknown = outcome(
                alice.client.send(bob.target, ShortData.text("for nobody").forApplication(7)));
        assertThat(unknown.losses())
                .singleElement()
                .asString()
                .contains(team.bob().id(), "application 7 is unknown");

        Outcome tooLarge = outcome(alice.client.send(to(team.small()), ShortData.binary(new byte[Team.SMALL_SDS + 1])));
        assertThat(tooLarge.confirmed()).isFalse();
        assertThat(tooLarge.losses()).asString().contains("403");
    }

    @Test
    void whatTheRelayAcknowledgesAndDropsIsReportedAsLost() throws Exception {
        ClientUser bob = behind(relay(false, "LOSSY"), team.bob());
        Call out = registered(team.alice())
                .call(Kind.SDS_SESSION, team.bob())
                .dial()
                .connect();

        out.msrp().send(Mcdata.sds(Octets.of("dropped")));

        assertThat(out.msrp().awaitReport().header("Status"))
                .contains("408", team.bob().id());
        assertThat(bob.messages).isEmpty();
    }

    @Test
    void theCommandTakesItsPasswordFromAFileAndNeverShowsIt() throws Exception {
        KamailioRelay relay = relay(false);
        Path password = Files.writeString(folder.resolve("password"), "\ufeff" + KamailioRelay.PASSWORD + "\r\n");
        ProcessBuilder listen = Program.mcxCommand(
                "listen",
                "--count=1",
                "--server=127.0.0.1:" + server.sip().getPort(),
                "--user=" + team.bob().name(),
                "--relay=" + relay.uri());
        listen.environment().put("MCX_RELAY_PASSWORD", "guesswork");
        Program refused = closeAfterTest(new Program(listen));
        assertThat(refused.awaitExit()).isEqualTo(1);
        assertThat(refused.err()).hasLineCount(1).contains("AUTH with 401").doesNotContain("guesswork");

        listen.command().add("--relay-password-file=" + password);
        listen.environment().put("MCX_DEBUG", "1");
        Program bob = closeAfterTest(new Program(listen));
        bob.awaitLine("^listening");
        assertConfirmed(client(team.alice()).client.send(to(team.bob()), ShortData.text("Leave the roof")));

        assertThat(bob.awaitSuccess()).contains("Leave the roof");
        assertThat(bob.err()).doesNotContain(KamailioRelay.PASSWORD);
    }
}
