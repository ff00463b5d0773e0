package org.mcxplane.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mcxplane.client.ScriptedServer.header;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.mcxplane.protocols.mcdata.McdataId;

/** The client's SIP against a server that follows a script. The MSRP connection is left to the server, and never made. */
@Timeout(60)
class SignallingTest {
    private static final String SDP =
            "v=0\r\nm=message 9 TCP/MSRP *\r\na=path:msrp://127.0.0.1:9/s;tcp\r\n" + "a=setup:active\r\na=recvonly\r\n";

    private ScriptedServer server;
    private FutureTask<McdataClient> start;
    private Delivery delivery;

    @BeforeEach
    void startClient() throws IOException {
        server = new ScriptedServer();
        start = new FutureTask<>(McdataClient.builder(server.address(), Account.sample("alice"))::start);
        new Thread(start).start();
    }

    @AfterEach
    void stop() throws Exception {
        server.close();
        if (delivery != null) {
            delivery.cancel();
        }
        start.get().close();
    }

    private String invite() throws Exception {
        server.respond(server.read(), "200 OK", "Expires: 3600\n", "");
        delivery = start.get().send(Target.user(new McdataId("sip:bob@mcx.example")), ShortData.text("hi"));
        return server.read();
    }

    private String established(String headers) throws Exception {
        String invite = invite();
        server.respond(invite, "200 OK", headers, SDP);
        assertThat(server.read()).startsWith("ACK");
        return invite;
    }

    @Test
    void unregistersOnlyAfterTheRefreshThatIsUnderWayEvenIfInterrupted() throws Exception {
        server.respond(server.read(), "200 OK", "Expires: 1\n", "");
        McdataClient client = start.get();
        assertThat(header(server.read(), "Expires")).isEqualTo("120");
        FutureTask<Boolean> closing = new FutureTask<>(() -> {
            Thread.currentThread().interrupt();
            client.close();
            return Thread.interrupted();
        });

        long closed = System.nanoTime();
        new Thread(closing).start();
        String removal = server.read();
        Duration waited = Duration.ofNanos(System.nanoTime() - closed);
        server.respond(removal, "200 OK", "", "");

        assertThat(header(removal, "Expires")).isEqualTo("0");
        assertThat(waited).as("the wait for the refresh's answer").isGreaterThanOrEqualTo(Duration.ofSeconds(1));
        assertThat(closing.get()).as("still interrupted").isTrue();
    }

    @Test
    void raisesItsExpiryRefreshesAndUnregisters() throws Exception {
        server.respond(server.read(), "423 Interval Too Brief", "Min-Expires: 600\n", "");
        String raised = server.read();
        server.respond(raised, "200 OK", "Expires: 1\n", "");
        String refresh = server.read();
        server.respond(refresh, "200 OK", "Expires: 3600\n", "");
        new Thread(start.get()::close).start();
        String removal = server.read();
        server.respond(removal, "200 OK", "", "");

        assertThat(header(raised, "Expires")).isEqualTo("600");
        assertThat(header(refresh, "CSeq")).isEqualTo("3 REGISTER");
        assertThat(header(refresh, "Call-ID")).isEqualTo(header(raised, "Call-ID"));
        assertThat(header(removal, "Expires")).isEqualTo("0");
    }

    @Test
    void logsOnBehindACoreAndAgainWhenTheServerHasForgottenIt() throws Exception {
        String core = "Service-Route: <sip:127.0.0.1;lr>\n";
        server.respond(server.read(), "200 OK", core + "Expires: 1\n", "");
        String logOn = server.read();
        server.respond(logOn, "200 OK", "SIP-ETag: one\nExpires: 4294967295\n", "");
        server.respond(server.read(), "200 OK", core + "Expires: 3600\n", "");
        String refresh = server.read();
        server.respond(refresh, "412 Conditional Request Failed", "", "");
        String again = server.read();
        server.respond(again, "200 OK", "SIP-ETag: two\n", "");

        assertThat(header(logOn, "Event")).isEqualTo("poc-settings");
        assertThat(header(logOn, "Expires")).isEqualTo("4294967295");
        assertThat(header(refresh, "SIP-If-Match")).isEqualTo("one");
        assertThat(again).startsWith("PUBLISH").contains("mcdata-client-id").doesNotContain("SIP-If-Match");
    }

    @Test
    void answersReInviteAndUpdateAndRefusesToMoveTheSession() throws Exception {
        String invite = established("");

        server.request(invite, "INVITE", 1, "Supported: timer\nSession-Expires: 900;refresher=uac\n", SDP);
        assertThat(server.read())
                .startsWith("SIP/2.0 200")
                .contains("Session-Expires: 900;refresher=uac", "a=sendonly", "a=setup:passive");
        server.request(invite, "ACK", 1, "", "");

        server.request(invite, "UPDATE", 2, "", SDP.replace("/s;", "/other;"));
        assertThat(server.read()).startsWith("SIP/2.0 488").contains("a=path has changed");

        server.request(invite, "INVITE", 3, "", "");
        assertThat(server.read()).startsWith("SIP/2.0 200").contains("a=path:");
        server.request(invite, "ACK", 3, "", SDP);

        server.request(invite, "UPDATE", 4, "", "");
        assertThat(server.read()).startsWith("SIP/2.0 200").contains("Content-Length: 0");

        server.request(invite, "BYE", 5, "Reason: SIP;cause=200;text=\"time limit expiry\"\n", "");
        assertThat(server.read()).startsWith("SIP/2.0 200");
        assertThatThrownBy(delivery::await).hasMessage("the server ended the session: time limit expiry");
    }

    @Test
    void refreshesByReInviteWhereUpdateIsNotAllowedAndLeavesOn481() throws Exception {
        established("Session-Expires: 9;refresher=uac\n");

        String refresh = server.read();
        assertThat(refresh).startsWith("INVITE").contains("Session-Expires: 9;refresher=uac", "a=path:");
        server.respond(refresh, "200 OK", "Allow: UPDATE\nSession-Expires: 9;refresher=uac\n", SDP);
        assertThat(server.read()).startsWith("ACK");
        String next = server.read();
        assertThat(next).startsWith("UPDATE");
        server.respond(next, "481 Gone", "", "");

        assertThatThrownBy(delivery::await).hasMessageContaining("could not be refreshed");
    }

    @Test
    void invitesAgainWithTheIntervalThatA422Names() throws Exception {
        String first = invite();
        server.respond(first, "422 Session Interval Too Small", "Min-SE: 3600\n", "");

        assertThat(server.read()).startsWith("ACK");
        assertThat(server.read())
                .startsWith("INVITE")
                .contains(header(first, "Call-ID"), "CSeq: 2", "Session-Expires: 3600", "Min-SE: 3600");
    }

    @Test
    void leavesWhenTheServersRefreshNeverComes() throws Exception {
        established("Session-Expires: 1;refresher=uas\n");

        assertThat(server.read()).startsWith("BYE").contains("transmission failed");
        assertThatThrownBy(delivery::await).hasMessage("the session timer ran out");
    }

    @Test
    void cancelsOnlyAfterAProvisionalResponseAndEndsACallThatCrossesIt() throws Exception {
        String invite = invite();
        delivery.cancel();

        server.respond(invite, "180 Ringing", "", "");
        assertThat(server.read()).startsWith("CANCEL");
        server.respond(invite, "200 OK", "", SDP);

        assertThat(server.read()).startsWith("ACK");
        assertThat(server.read()).startsWith("BYE");
    }

    @Test
    void endsACallWhoseAnswerIsUnusable() throws Exception {
        server.respond(invite(), "200 OK", "", "v=0\r\n");

        assertThat(server.read()).startsWith("ACK");
        assertThat(server.read()).startsWith("BYE");
        assertThatThrownBy(delivery::await).hasMessageContaining("no MSRP stream");
    }
}
