package org.mcxplane.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.mcxplane.client.ScriptedServer.header;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.SocketAddress;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mcxplane.protocols.mcdata.McdataId;

/** A client with two servers that follow a script. */
@Timeout(60)
class FailoverTest {
    private static final Target BOB = Target.user(new McdataId("sip:bob@mcx.example"));
    private static final String SDP =
            "v=0\r\nm=message 9 TCP/MSRP *\r\na=path:msrp://127.0.0.1:9/s;tcp\r\na=setup:active\r\na=recvonly\r\n";

    private ScriptedServer first;
    private ScriptedServer second;
    private FutureTask<McdataClient> start;
    private Delivery delivery;

    @BeforeEach
    void listen() throws IOException {
        first = new ScriptedServer();
        second = new ScriptedServer();
    }

    @AfterEach
    void stop() throws Exception {
        if (delivery != null) {
            delivery.cancel();
        }
        first.close();
        second.close();
        start.get().close();
    }

    private void start(Duration silence, Duration resumption) {
        start = new FutureTask<>(
                McdataClient.builder(List.of(first.address(), second.address()), Account.sample("alice"))
                        .serverSilence(silence)
                        .resumeWithin(resumption)::start);
        new Thread(start).start();
    }

    private static void register(ScriptedServer server) throws IOException {
        String request = server.read();
        assertThat(request).startsWith("REGISTER");
        server.respond(request, "200 OK", "Expires: 3600\n", "");
    }

    private String invite(Duration resumption) throws Exception {
        start(Duration.ofMinutes(1), resumption);
        register(first);
        delivery = start.get().send(BOB, ShortData.text("hi"));
        return first.read();
    }

    /** The INFO shows that the client has done with its ACK, whose failure would bring the new offer first. */
    private void acceptAndDie(String invite) throws IOException {
        first.respond(invite, "200 OK", "", SDP);
        assertThat(first.read()).startsWith("ACK");
        first.request(invite, "INFO", 1, "", "");
        assertThat(first.read()).startsWith("SIP/2.0");
        first.close();
    }

    @Test
    void registersWithTheNextIfOneIsSilent() throws Exception {
        start(Duration.ofMillis(100), Duration.ZERO);

        register(second);

        assertThat(start).succeedsWithin(Duration.ofSeconds(20));
    }

    @Test
    void invitesThroughTheNextAfterA503AndKeepsTheDialogThere() throws Exception {
        first.respond(invite(Duration.ZERO), "503 Service Unavailable", "", "");

        String again = second.read();
        second.respond(again, "200 OK", "", SDP);

        assertThat(again).startsWith("INVITE").doesNotContain("Min-SE");
        assertThat(second.read()).startsWith("ACK");
    }

    private static void refuse(ScriptedServer server, String invite, int retryAfter) throws IOException {
        assertThat(invite).startsWith("INVITE");
        server.respond(invite, "503 Service Unavailable", "Retry-After: " + retryAfter + "\n", "");
        assertThat(server.read()).startsWith("ACK");
    }

    @Test
    void offersAnewOnlyAfterRetryAfterAndOnlyWhereThatHasPassed() throws Exception {
        refuse(first, invite(Duration.ofMinutes(1)), 3600);
        String invite = second.read();
        long refused = System.nanoTime();
        refuse(second, invite, 1);

        String again = second.read();
        Duration pause = Duration.ofNanos(System.nanoTime() - refused);
        refuse(second, again, 0);
        second.respond(second.read(), "200 OK", "", SDP);

        assertThat(pause).isGreaterThanOrEqualTo(Duration.ofSeconds(1));
        assertThat(second.read()).startsWith("ACK");
    }

    @Test
    void tellsTheSenderWhenRetryAfterOutlastsTheTimeToResume() throws Exception {
        refuse(first, invite(Duration.ofMillis(300)), 3600);
        refuse(second, second.read(), 3600);

        assertThatThrownBy(delivery::await)
                .hasMessageContaining("503")
                .isInstanceOfSatisfying(
                        McdataException.class,
                        failure -> assertThat(failure.status()).isEqualTo(503));
    }

    @Test
    void forgetsRetryAfterWhenTheServerRestarts() throws Exception {
        refuse(first, invite(Duration.ofMinutes(1)), 3600);
        refuse(second, second.read(), 3600);

        first.dropConnection();

        register(first);
        assertThat(first.read()).startsWith("INVITE");
    }

    @Test
    void leavesADialogThroughItsOwnNodeAfterItHasTurnedFromThat() throws Exception {
        String invite = invite(Duration.ZERO);
        first.respond(invite, "200 OK", "", SDP);
        assertThat(first.read()).startsWith("ACK");
        Delivery later = start.get().send(BOB, ShortData.text("later"));
        first.respond(first.read(), "503 Service Unavailable", "", "");
        assertThat(first.read()).startsWith("ACK");
        second.respond(second.read(), "403 Forbidden", "", "");
        assertThatThrownBy(later::await).hasMessageContaining("403");

        delivery.cancel();

        assertThat(first.read()).startsWith("BYE").contains(header(invite, "Call-ID"));
    }

    @Test
    void registersAndOffersAnewWhenItsNodeDies() throws Exception {
        String invite = invite(Duration.ofMinutes(1));

        acceptAndDie(invite);

        register(second);
        assertThat(second.read()).startsWith("INVITE").doesNotContain(header(invite, "Call-ID"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void keepsATunnelFlowingUntilANewOfferReplacesItsLostDialog(boolean nodeDies) throws Exception {
        start(Duration.ofMinutes(1), Duration.ofMinutes(1));
        register(first);
        BlockingQueue<byte[]> received = new LinkedBlockingQueue<>();
        FutureTask<Tunnel> opening =
                new FutureTask<>(() -> start.get().openTunnel(BOB.id(), (same, packet) -> received.add(packet)));
        new Thread(opening).start();
        try (DatagramSocket adopted = new DatagramSocket(0, InetAddress.getLoopbackAddress());
                DatagramSocket fresh = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
            String invite = first.read();
            first.respond(
                    invite,
                    "200 OK",
                    nodeDies ? "" : "Session-Expires: 2;refresher=uac\nAllow: UPDATE\n",
                    tunnelAt(adopted));
            assertThat(first.read()).startsWith("ACK");
            Tunnel tunnel = opening.get();

            ScriptedServer next = nodeDies ? second : first;
            if (nodeDies) {
                first.close();
                register(second);
            } else {
                first.respond(first.read(), "481 Gone", "", "");
            }
            String again = next.read();
            while (!again.startsWith("INVITE")) {
                next.respond(again, "481 Gone", "", "");
                again = next.read();
            }
            SocketAddress oldPort = sourceOfAPacket(tunnel, adopted);
            next.respond(again, "200 OK", "", tunnelAt(fresh));
            assertThat(next.read()).startsWith("ACK");

            assertThat(header(again, "Call-ID")).isNotEqualTo(header(invite, "Call-ID"));
            assertThat(sourceOfAPacket(tunnel, fresh)).isNotEqualTo(oldPort);
            adopted.send(new DatagramPacket(new byte[] {0, 0, 8, 0, 0x45, 7}, 6, oldPort));
            assertThat(received.take()).containsExactly(0x45, 7);
            assertThat(tunnel.ended()).isNotDone();
        }
    }

    private static String tunnelAt(DatagramSocket relay) {
        return "v=0\r\nc=IN IP4 127.0.0.1\r\nm=application " + relay.getLocalPort() + " udp MCDATA\r\n";
    }

    private static SocketAddress sourceOfAPacket(Tunnel tunnel, DatagramSocket relay) throws IOException {
        DatagramPacket packet = new DatagramPacket(new byte[8], 8);
        relay.setSoTimeout(50);
        await().atMost(Duration.ofSeconds(30))
                .ignoreException(SocketTimeoutException.class)
                .until(() -> {
                    tunnel.send(new byte[] {0x45});
                    relay.receive(packet);
                    return true;
                });
        return packet.getSocketAddress();
    }

    @Test
    void offersAnewWhenItsNodeFallsSilent() throws Exception {
        start(Duration.ofSeconds(3), Duration.ofMinutes(1));
        register(first);
        delivery = start.get().send(BOB, ShortData.text("hi"));

        first.respond(first.read(), "200 OK", "", SDP);

        register(second);
        assertThat(second.read()).startsWith("INVITE");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void believesNoConfirmationForAGroupAfterATimeWithoutService(boolean group) throws Exception {
        start(Duration.ofMinutes(1), Duration.ofMinutes(1));
        register(first);
        delivery = start.get().send(group ? Target.group(BOB.id()) : BOB, ShortData.text("hi"));

        acceptAndDie(first.read());
        for (int refusals = 0; refusals < 3; refusals++) {
            String request = second.read();
            assertThat(request).startsWith("REGISTER");
            second.respond(request, "500 Starting", "", "");
        }
        register(second);
        second.respond(second.read(), "200 OK", "", SDP);
        await().atMost(Duration.ofSeconds(30)).until(() -> {
            delivery.partSent(0);
            delivery.partConfirmed(0);
            return delivery.isSettled();
        });

        assertThat(delivery.await().confirmed()).isEqualTo(!group);
    }

    @Test
    void tellsTheSenderWhenNoNodeComesBackInTime() throws Exception {
        invite(Duration.ofMillis(300));

        second.close();
        first.close();

        assertThatThrownBy(delivery::await).isInstanceOf(McdataException.class).hasMessageContaining("server");
    }
}
