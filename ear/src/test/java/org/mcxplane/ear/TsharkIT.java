package org.mcxplane.ear;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mcxplane.ear.harness.Prerequisite;
import org.mcxplane.ear.harness.Program;
import org.mcxplane.ear.harness.SystemTest;
import org.mcxplane.ear.peer.Body;
import org.mcxplane.ear.peer.Kind;
import org.mcxplane.ear.peer.Mcdata;
import org.mcxplane.ear.peer.Octets;
import org.mcxplane.ear.peer.Peer;

/** Wireshark's dissectors, which we did not write, read what the server and the client send. */
class TsharkIT extends SystemTest {
    /** tshark 4.0 wrongly flags an MSRP body that has a semicolon among its first octets, so this has none. */
    private static final byte[] TEXT = Octets.of("Hydrant 12 is dry, use hydrant 14");

    @TempDir
    Path folder;

    private final List<Integer> sipPorts = new ArrayList<>();

    @Test
    void decodesAnExchangeWithNothingMalformed() throws IOException {
        Prerequisite.tool("tshark", "tshark");
        Prerequisite.root("to capture on the loopback interface");
        Peer alice = peer(team.alice(), Peer.Transport.TCP);
        Peer bob = peer(team.bob(), Peer.Transport.TCP);
        Peer carol = peer(team.carol(), Peer.Transport.TCP);
        sipPorts.addAll(List.of(server.sip().getPort(), alice.sipPort(), bob.sipPort(), carol.sipPort()));

        try (Program capture = tshark("-i", "lo", "-f", captureFilter(), "-w", file(), "-P", "-l")) {
            capture.awaitLine("Capture started");
            Stream.of(alice, bob, carol).forEach(Peer::register);
            sendAnSdsThatOneMemberMisses(alice, bob, carol);
            sendAFile(alice, bob);
            sendFromOurClient(bob);
            alice.exchange(alice.request("OPTIONS", "sip:end-of-capture@mcx.example"));
            capture.awaitLine("end-of-capture");
        }

        assertThat(read("_ws.malformed || _ws.expert.severity == error", "_ws.col.Info"))
                .isEmpty();
        assertThat(read("sip.Method", "sip.Method")).contains("REGISTER", "INVITE", "ACK", "BYE", "MESSAGE");
        assertThat(read("sip.Status-Code", "sip.Status-Code")).contains("200", "486");
        assertThat(read("sip.Method == INVITE && sip.r-uri.port == \"" + bob.sipPort() + '"', "sdp.media.proto"))
                .containsExactly("TCP/MSRP", "TCP/MSRP", "TCP/MSRP");
        assertThat(read("sip.from.user == \"" + team.erin().name() + '"', "sip.Method"))
                .contains("REGISTER", "INVITE", "ACK", "BYE");
        assertThat(read("tcp.dstport == " + server.msrp().getPort() + " && frame contains \"Gate\"", "msrp.method"))
                .containsExactly("SEND");
        String fromServer = "msrp && tcp.srcport == " + server.msrp().getPort();
        assertThat(read(fromServer, "msrp.method")).contains("SEND", "REPORT");
        assertThat(read(fromServer, "msrp.status.code")).contains("200");
        assertThat(read(fromServer, "msrp.content.type"))
                .contains(Mcdata.FILE)
                .anyMatch(type -> type.startsWith("multipart/mixed"));
    }

    private void sendAnSdsThatOneMemberMisses(Peer alice, Peer bob, Peer carol) {
        Communication sds = Communication.establish(alice.call(Kind.STANDALONE_SDS, team.fire()), bob);
        sds.sender().send(Mcdata.sds(TEXT));
        sds.recipient(0).awaitMessage();
        sds.origin().hangUp();
        carol.awaitCall().refuse(486);
        alice.awaitRequest("MESSAGE");
        sds.legs().get(0).awaitBye();
    }

    private void sendAFile(Peer alice, Peer bob) {
        Communication file =
                Communication.establish(alice.call(Kind.FILE, team.bob()).fileSize(TEXT.length), bob);
        Body body = Mcdata.file(TEXT);
        file.sender().send(List.of(file.sender().chunk(body).set("Success-Report", "yes")));
        file.sender().awaitReport();
        file.origin().hangUp();
        file.legs().get(0).awaitBye();
    }

    private void sendFromOurClient(Peer bob) throws IOException {
        String address = "--server=127.0.0.1:" + server.sip().getPort();
        try (Program send = Program.mcx(
                "send", address, "-u", team.erin().id(), "-t", team.bob().id(), "Gate 2")) {
            bob.awaitCall().accept().awaitBye();
            send.awaitSuccess();
        }
    }

    private String captureFilter() {
        StringBuilder filter = new StringBuilder("port " + server.msrp().getPort());
        sipPorts.forEach(port -> filter.append(" or port ").append(port));
        return filter.toString();
    }

    /** The values of a field in the packets that pass the display filter. */
    private List<String> read(String filter, String field) throws IOException {
        return tshark("-r", file(), "-Y", filter, "-T", "fields", "-e", field)
                .awaitSuccess()
                .lines()
                .flatMap(line -> Stream.of(line.split(",")))
                .toList();
    }

    private Program tshark(String... arguments) throws IOException {
        ProcessBuilder command = Program.command(
                "tshark", "-n", "-d", "tcp.port==" + server.msrp().getPort() + ",msrp");
        sipPorts.forEach(port -> command.command().addAll(List.of("-d", "tcp.port==" + port + ",sip")));
        command.command().addAll(List.of(arguments));
        return new Program(command);
    }

    private String file() {
        return folder.resolve("exchange.pcapng").toString();
    }
}
