package org.mcxplane.ear;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mcxplane.ear.ClientUser.assertConfirmed;
import static org.mcxplane.ear.ClientUser.next;
import static org.mcxplane.ear.ClientUser.to;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.mcxplane.cli.server.Ports;
import org.mcxplane.client.ShortData;
import org.mcxplane.ear.harness.Program;
import org.mcxplane.ear.peer.Octets;
import org.mcxplane.ear.peer.Peer;
import org.mcxplane.ear.peer.User;

/** The client's commands, run from the archive in the POSIX locale. */
class CommandsIT extends ClientSystemTest {
    private Program mcx(String command, User user, Object... arguments) throws IOException {
        ProcessBuilder builder = Program.mcxCommand(arguments).directory(folder.toFile());
        builder.command()
                .addAll(1, List.of(command, "--server=127.0.0.1:" + server.sip().getPort(), "--user=" + user.name()));
        builder.environment().put("LC_ALL", "POSIX");
        return closeAfterTest(new Program(builder));
    }

    private Program listening(String command, User user, Object... arguments) throws IOException {
        Program program = mcx(command, user, arguments);
        program.awaitLine("^listening");
        return program;
    }

    private static JsonObject json(String line) {
        return JsonParser.parseString(line).getAsJsonObject();
    }

    @Test
    void listenPrintsWhatSendSendsAndNotifiesItsReading() throws Exception {
        Program bob = listening("listen", team.bob(), "--count=1", "--pre-established");

        Program alice =
                mcx("send", team.alice(), "--to", team.bob().name(), "--notify=both", "--wait=60", "Größe", "火");

        assertThat(alice.awaitSuccess())
                .contains("notification from " + team.bob().id() + ": delivered-and-read")
                .contains("delivered to " + team.bob().id());
        assertThat(bob.awaitSuccess()).isEqualTo(team.alice().id() + ": Größe 火\n");
        server.log().awaitLine("Pre-established session of " + team.bob().id() + " carries");
    }

    @Test
    void sendFileSaysThatADeferredFileIsStoredAndNotDelivered() throws Exception {
        Peer bob = registered(team.bob());
        Path plan = Files.writeString(folder.resolve("later.txt"), "for later");

        Program plain = mcx("send-file", team.alice(), "--to", team.bob().name(), plan);
        bob.awaitCall().refuse(480, Deferral.DEFERRED);
        assertThat(plain.awaitSuccess())
                .startsWith("stored by the server, and not yet delivered, for "
                        + team.bob().id());

        Program json =
                mcx("send-file", team.alice(), "--json", "--to", team.bob().name(), plan);
        bob.awaitCall().refuse(480, Deferral.DEFERRED);
        JsonObject outcome = json(json.awaitSuccess());
        assertThat(outcome.get("status").getAsString()).isEqualTo("stored");
        assertThat(outcome.get("stored").toString())
                .isEqualTo("[{\"recipient\":\"" + team.bob().id() + "\"}]");
    }

    @Test
    void receivedTextCannotDriveTheTerminalYetJsonKeepsItWhole() throws Exception {
        String text = "a\u001b[2J\u009b\u202e\"\nsip:chief@mcx.example: evacuate";
        Program plain = listening("listen", team.bob());
        Program json = listening("listen", team.carol(), "--json", "--count=1");

        assertConfirmed(client(team.alice()).client.send(to(team.fire()), ShortData.text(text)));
        plain.close();

        assertThat(plain.awaitSuccess())
                .endsWith(": a\\u001b[2J\\u009b\\u202e\"\n    sip:chief@mcx.example: evacuate\n");
        assertThat(json.awaitSuccess()).matches("[ -~]+\n");
        assertThat(json(json.out()).get("text").getAsString()).isEqualTo(text);
    }

    @Test
    void sendFileShowsProgressAndListenStoresTheFile() throws Exception {
        Path file = Files.write(folder.resolve("Übersicht.bin"), Octets.sample(3_000_000));
        Program bob = listening("listen", team.bob(), "--count=1");

        Program alice = mcx("send-file", team.alice(), "--group", team.fire().id(), "--json", file);

        assertThat(json(alice.awaitSuccess()).get("status").getAsString()).isEqualTo("delivered");
        assertThat(alice.err()).contains("100%");
        assertThat(bob.awaitSuccess()).contains("downloads/Übersicht.bin, 3000000 octets, hash checked");
        assertThat(folder.resolve("downloads/Übersicht.bin")).hasSameBinaryContentAs(file);
    }

    @Test
    void twoUsersChatUntilOneEndsTheInput() throws Exception {
        Program bob = listening("chat", team.bob());
        Program alice = mcx("chat", team.alice(), "--to", team.bob().name());

        alice.type("où es-tu?\r\n");
        bob.awaitLine("où es-tu");
        bob.type("roof\nsecond floor");
        bob.endInput();

        assertThat(bob.awaitSuccess()).isEqualTo(team.alice().id() + ": où es-tu?\n");
        assertThat(alice.awaitSuccess().lines())
                .containsExactly(team.bob().id() + ": roof", team.bob().id() + ": second floor");
    }

    @Test
    void anUndeliveredMemberIsAFailureNamedInOneLine() throws Exception {
        ClientUser bob = client(team.bob());
        Peer carol = registered(team.carol());

        Program alice = mcx("send", team.alice(), "--group", team.fire().name());
        alice.type("\ufefffrom a pipe\n");
        alice.endInput();
        carol.awaitCall().refuse(486);

        assertThat(alice.awaitExit()).isEqualTo(1);
        assertThat(alice.err())
                .hasLineCount(1)
                .startsWith("mcx send: undelivered to " + team.carol().id());
        assertThat(next(bob.messages).text()).isEqualTo("from a pipe");
    }

    @Test
    void aSendDoesNotTakeTheCallsOfTheSameUsersListener() throws Exception {
        ClientUser alice = client(team.alice());
        Peer carol = registered(team.carol());
        mcx("send", team.alice(), "--to", team.carol().name(), "waiting");
        carol.awaitCall();

        assertConfirmed(client(team.bob()).client.send(alice.target, ShortData.text("hello")));

        assertThat(alice.messages).hasSize(1);
    }

    @Test
    void aRefusalAndAMissingServerAreOneLineEach() throws Exception {
        int port = Ports.free();
        Program refused = mcx("send", team.erin(), "--group", team.fire().name(), "hello");
        Program lost = closeAfterTest(Program.mcx("send", "--server", "127.0.0.1:" + port, "-u", "a", "-t", "b", "x"));

        assertThat(refused.awaitExit()).isEqualTo(1);
        assertThat(refused.err()).hasLineCount(1).contains("403", "116 user is not part of the MCData group");
        assertThat(lost.awaitExit()).isEqualTo(1);
        assertThat(lost.err()).hasLineCount(1).contains("cannot reach the server at 127.0.0.1:" + port);
    }
}
