package org.mcxplane.ear;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mcxplane.ear.harness.OwnServer;
import org.mcxplane.ear.peer.Body;
import org.mcxplane.ear.peer.Call;
import org.mcxplane.ear.peer.Group;
import org.mcxplane.ear.peer.Kind;
import org.mcxplane.ear.peer.Mailbox;
import org.mcxplane.ear.peer.Mcdata;
import org.mcxplane.ear.peer.MsrpEnd;
import org.mcxplane.ear.peer.MsrpLink;
import org.mcxplane.ear.peer.Octets;
import org.mcxplane.ear.peer.Peer;
import org.mcxplane.ear.peer.PreEstablished;
import org.mcxplane.ear.peer.SipMessage;
import org.mcxplane.ear.peer.User;

/** Settings that act on a whole node, and so need a server of their own. */
class NodeSettingsIT {
    private static OwnServer server;

    private Peer alice;
    private Peer bob;
    private Peer carol;

    @BeforeAll
    static void startServer(@TempDir Path home) throws IOException {
        server = OwnServer.start(
                home,
                "--set=spool.max-size=1MiB",
                "--set=distribution.memory=1MiB",
                "--set=msrp.max-unbound-connections=2",
                "--set=msrp.unbound-timeout=5m",
                "--set=msrp.transaction-timeout=5m",
                "--set=sip.pre-established=false",
                "--set=overload.max-delay=5s",
                "--set=overload.late-setups=1",
                "--set=msrp.match-session-id-only=true");
        server.awaitReady();
    }

    @AfterAll
    static void stopServer() {
        server.close();
        assertThat(server.program().err()).doesNotContain(" error: ");
    }

    @BeforeEach
    void register() {
        alice = server.registered("alice");
        bob = server.registered("bob");
        carol = server.registered("carol");
    }

    @AfterEach
    void leave() {
        for (Peer peer : List.of(alice, bob, carol)) {
            peer.exchange(peer.registration(0));
            peer.leave();
        }
    }

    @Test
    void memberWhoOverrunsTheSpoolIsReleasedAndReportedWhileTheOthersGetTheFile() {
        Body body = Mcdata.file(Octets.sample(8 << 20));
        Communication file = Communication.establish(
                alice.call(Kind.FILE, new Group("fire")).fileSize(body.octets().length), bob, carol);
        file.recipient(1).answerWith(0);

        file.sender().send(body);

        assertThat(Arrays.mismatch(file.recipient(0).awaitMessage().body().octets(), body.octets()))
                .isEqualTo(-1);
        assertThat(file.sender().awaitReport().header("Status"))
                .contains("undelivered to <sip:carol@mcx.example>", "spool");
        file.recipient(1).awaitAbort();
        file.legs().get(1).awaitBye();
        assertThat(file.recipient(1).completeMessages()).isEmpty();
    }

    @Test
    void closesAnUnboundConnectionPastTheLimitAndServesBoundOnes() {
        Communication session = Communication.establish(alice.call(Kind.SDS_SESSION, bob.user()), bob);
        List<MsrpLink> unbound = List.of(MsrpLink.to(server.msrp()), MsrpLink.to(server.msrp()));
        unbound.forEach(link -> link.exchange(MsrpLink.strangerSend(server.msrp())));
        Body sds = Mcdata.sds(Octets.of("still served"));

        MsrpLink.to(server.msrp()).awaitClosed();
        session.sender().send(sds);

        server.program().awaitLine("warning: Refused the MSRP connection");
        assertThat(session.recipient(0).awaitMessage().body().octets()).isEqualTo(sds.octets());
        // The server closes these itself, so their places are free before the next test.
        unbound.forEach(link -> link.write(Octets.of("not MSRP\r\n")));
        unbound.forEach(MsrpLink::awaitClosed);
    }

    @Test
    void refusesNewSessionsWhileAcksAreLateAndServesTheRunningOne() {
        Communication running = Communication.establish(alice.call(Kind.SDS_SESSION, bob.user()), bob);
        Call late = alice.call(Kind.SDS_SESSION, carol.user()).dial();
        carol.awaitCall().accept();
        Body sds = Mcdata.sds(Octets.of("still served"));

        SipMessage refusal = await().atMost(Mailbox.PATIENCE).until(this::callNobody, answer -> answer.status() != 404);
        SipMessage toForger =
                await().atMost(Mailbox.PATIENCE).until(this::callAsFocus, answer -> answer.status() != 403);
        running.sender().send(sds);

        assertThat(List.of(refusal.status(), toForger.status())).containsOnly(503);
        assertThat(refusal.header("Retry-After")).isEqualTo("2");
        assertThat(running.recipient(0).awaitMessage().body().octets()).isEqualTo(sds.octets());
        // Within a dialog the container keeps the order, so the ACK has been read when this is answered.
        late.connect().exchange(late.request("OPTIONS"));
        assertThat(Stream.generate(this::callNobody).limit(5)).allMatch(answer -> answer.status() == 404);
    }

    private SipMessage callAsFocus() {
        Call forged = alice.call(Kind.SDS_SESSION, bob.user());
        forged.invite().set("Contact", forged.invite().header("Contact") + ";isfocus");
        return forged.dial().awaitAnswer();
    }

    private SipMessage callNobody() {
        return alice.call(Kind.SDS_SESSION, new User("nobody")).dial().awaitAnswer();
    }

    @Test
    void refusesAPreEstablishedSessionWhenTheyAreTurnedOff() {
        SipMessage answer = new PreEstablished(alice).call().dial().awaitAnswer();

        assertThat(List.of(answer.status(), answer.warningCode())).containsExactly(403, 226);
    }

    @Test
    void matchesBySessionIdAloneWhenAMiddleboxRewroteTheHost() {
        Call origin = alice.call(Kind.SDS_SESSION, bob.user()).dial();
        MsrpEnd recipient = bob.awaitCall().accept().msrp();
        MsrpEnd sender = origin.negotiate().open();
        Body sds = Mcdata.sds(Octets.of("through a middlebox"));

        sender.send(List.of(sender.chunk(sds).set("To-Path", sender.remotePath().replace("127.0.0.1", "127.0.0.2"))));

        assertThat(recipient.awaitMessage().body().octets()).isEqualTo(sds.octets());
    }
}
