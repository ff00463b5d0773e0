package org.mcxplane.ear;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.mcxplane.cli.server.Ports;
import org.mcxplane.ear.harness.Prerequisite;
import org.mcxplane.ear.harness.Program;
import org.mcxplane.ear.harness.SystemTest;
import org.mcxplane.ear.peer.Mailbox;
import org.mcxplane.ear.peer.Peer;
import org.mcxplane.ear.peer.Peer.Transport;

/** SIPp, which we did not write, calls another SIPp through the server. */
class SippIT extends SystemTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource
    void completesACall(Transport transport) throws IOException {
        Prerequisite.tool("sipp", "sip-tester");
        int calleePort = Ports.free();
        Program callee = sipp("callee", transport, calleePort);
        awaitListening(transport, calleePort);
        registered(team.alice());
        Peer registrant = peer(team.bob(), Transport.TCP);
        String contact = "<sip:callee@127.0.0.1:%s;transport=%s>".formatted(calleePort, lowerCase(transport));
        assertThat(registrant
                        .exchange(registrant.registration(60).set("Contact", contact))
                        .status())
                .isEqualTo(200);

        Program caller = sipp(
                "caller", transport, Ports.free(), "127.0.0.1:" + server.sip().getPort());

        assertThat(caller.awaitSuccess()).containsPattern("Successful call +\\| +\\d +\\| +1");
        assertThat(callee.awaitSuccess()).containsPattern("Successful call +\\| +\\d +\\| +1");
    }

    /** By default SIPp opens its control and media ports on every interface. */
    private Program sipp(String scenario, Transport transport, int port, String... remote) throws IOException {
        String options = "-m 1 -nostdin -timeout 45s -timeout_error -bind_local -i 127.0.0.1 -ci 127.0.0.1"
                + " -mi 127.0.0.1 -p %s -cp %s -mp %s -t %s -key caller %s -key callee %s"
                        .formatted(
                                port,
                                Ports.free(),
                                Ports.free(),
                                transport == Transport.UDP ? "u1" : "t1",
                                team.alice().name(),
                                team.bob().name());
        ProcessBuilder command = Program.command(
                "sipp",
                "-sf",
                Path.of("src/test/resources/sipp", scenario + ".xml").toAbsolutePath());
        command.command().addAll(List.of(options.split(" ")));
        command.command().addAll(List.of(remote));
        return closeAfterTest(new Program(command.directory(folder.toFile())));
    }

    /** Asks the kernel: a connection made to find out would disturb SIPp. */
    private static void awaitListening(Transport transport, int port) {
        Path sockets = Path.of("/proc/net", lowerCase(transport));
        await().atMost(Mailbox.PATIENCE)
                .until(() -> Files.readString(sockets).contains(":%04X 00000000:0000".formatted(port)));
    }

    private static String lowerCase(Transport transport) {
        return transport.name().toLowerCase(Locale.ROOT);
    }
}
