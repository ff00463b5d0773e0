package org.mcxplane.client;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mcxplane.client.ScriptedServer.header;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.mcxplane.protocols.mcdata.McdataId;

/** What the client writes in a pre-established session, and how it copes with what our own server does not say. */
@Timeout(60)
class PreEstablishmentTest {
    private static final String SET_UP = "<pre-established-session-ind>true<";

    private final BlockingQueue<String> problems = new LinkedBlockingQueue<>();
    private ScriptedServer server;
    private ServerSocket msrp;
    private FutureTask<McdataClient> start;
    private String setUp;
    private Delivery delivery;

    @BeforeEach
    void startClient() throws IOException {
        server = new ScriptedServer();
        msrp = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        msrp.setSoTimeout(20_000);
        start = new FutureTask<>(McdataClient.builder(server.address(), Account.sample("alice"))
                .preEstablishedSession()
                .onProblem(problems::add)::start);
        new Thread(start).start();
        server.respond(server.read(), "200 OK", "Expires: 3600\n", "");
        setUp = server.read();
    }

    @AfterEach
    void stop() throws Exception {
        server.close();
        msrp.close();
        delivery.cancel();
        start.get().close();
    }

    private String sdp() {
        return "v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\nm=message 9 TCP/MSRP *\r\n"
                + "a=path:msrp://127.0.0.1:" + msrp.getLocalPort() + "/s;tcp\r\na=setup:passive\r\n";
    }

    private String send() throws Exception {
        delivery = start.get().send(Target.user(new McdataId("sip:bob@mcx.example")), ShortData.text("hi"));
        return server.read();
    }

    private String refer() throws Exception {
        server.respond(setUp, "200 OK", "", sdp());
        assertThat(server.read()).startsWith("ACK");
        return send();
    }

    /** Without SDP, so the client offers and the ACK answers. */
    private void tell(String state, int sequence) throws IOException {
        server.request(setUp, "INVITE", sequence, "Content-Type: application/vnd.3gpp.mcdata-info+xml\n", """
                <mcdatainfo xmlns="urn:3gpp:ns:mcdataInfo:1.0"><mcdata-Params><anyExt>\
                <mcdata-communication-state>%s</mcdata-communication-state>\
                </anyExt></mcdata-Params></mcdatainfo>""".formatted(
                        state));
        assertThat(server.read()).startsWith("SIP/2.0 200").contains("a=path:");
        server.request(setUp, "ACK", sequence, "", sdp());
    }

    @Test
    void saysSoAndUsesInvitesIfTheServerHasNoSuchSessions() throws Exception {
        server.respond(setUp, "403 Forbidden", "Warning: 399 x \"226 not supported\"\n", "");
        assertThat(server.read()).startsWith("ACK");

        assertThat(send()).startsWith("INVITE").doesNotContain(SET_UP);
        assertThat(problems.take()).contains("without a pre-established session", "226");
    }

    @Test
    void sendsByInviteAndSetsUpAnewIfTheServerHasLostTheSession() throws Exception {
        String refer = refer();
        server.respond(refer, "481 Gone", "", "");

        assertThat(setUp).contains(SET_UP, "a=sendrecv", "a=setup:actpass");
        assertThat(refer)
                .startsWith("REFER sip:127.0.0.1:" + server.address().getPort())
                .contains("Refer-Sub: false", "Supported: norefersub", "uri=\"sip:bob@mcx.example?Content-Type=")
                .contains("Refer-To: " + header(refer, "Content-ID").replace("<", "<cid:"));
        assertThat(header(refer, "Target-Dialog"))
                .isEqualTo(header(setUp, "Call-ID") + ";local-tag=server;remote-tag="
                        + header(setUp, "From").replaceAll(".*tag=", ""));
        assertThat(server.read() + server.read() + server.read())
                .contains("BYE sip:", "<request-type>one-to-one-sds<", SET_UP);
    }

    @Test
    void givesTheSessionUpIfACommunicationEndsWithASendUnanswered() throws Exception {
        server.respond(refer(), "200 OK", "", "");
        tell("establish-success", 1);
        try (Socket link = msrp.accept()) {
            BufferedReader in = new BufferedReader(new InputStreamReader(link.getInputStream(), ISO_8859_1));
            String id = in.readLine().split(" ")[1];
            String to = in.readLine().replace("To-", "From-");
            String from = in.readLine().replace("From-", "To-");
            link.getOutputStream()
                    .write("MSRP %s 200 OK\r\n%s\r\n%s\r\n-------%1$s$\r\n"
                            .formatted(id, from, to)
                            .getBytes(ISO_8859_1));
            assertThat(in.lines()
                            .filter(line -> line.startsWith("Content-Type: multipart"))
                            .findFirst())
                    .isPresent();

            tell("terminate-request", 2);

            assertThatThrownBy(delivery::await).hasMessageContaining("the server ended the session");
            assertThat(server.read()).startsWith("BYE");
            assertThat(server.read()).startsWith("INVITE").contains(SET_UP);
        }
    }
}
