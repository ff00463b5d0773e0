package org.mcxplane.ear.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.mcxplane.client.Account;
import org.mcxplane.client.McdataClient;
import org.mcxplane.client.SdsSession;
import org.mcxplane.client.ShortData;
import org.mcxplane.ear.harness.Authority;
import org.mcxplane.ear.harness.ClusterNodes;
import org.mcxplane.ear.harness.ConsoleApi;
import org.mcxplane.ear.harness.Node;
import org.mcxplane.ear.harness.Team;
import org.mcxplane.ear.peer.Body;
import org.mcxplane.ear.peer.Call;
import org.mcxplane.ear.peer.Group;
import org.mcxplane.ear.peer.Kind;
import org.mcxplane.ear.peer.Logon;
import org.mcxplane.ear.peer.Mailbox;
import org.mcxplane.ear.peer.Mcdata;
import org.mcxplane.ear.peer.Octets;
import org.mcxplane.ear.peer.Peer;
import org.mcxplane.ear.peer.PreEstablished;
import org.mcxplane.ear.peer.SipMessage;
import org.mcxplane.ear.peer.User;

/** Each request of a user goes to another of three nodes. The tests that kill one come last. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class AnyNodeClusterIT {
    private static final int TLS_PORT = ClusterNodes.freePort();
    private static final int CONSOLE_PORT = ClusterNodes.freePort();
    private static final Duration QUIET = Duration.ofSeconds(2);
    private static final String USAGE = "application/vnd.3gpp.mcdata-mbms-usage-info+xml";
    private static final String TMGI = "00000100f110";
    private static final Group RAIL = new Group("rail");

    /** The controlling function of {@link #RAIL}. It only answers. */
    private static final Peer FUNCTION = new Peer(new User("function"), null, Peer.Transport.UDP);

    @RegisterExtension
    static final ClusterNodes NODES = new ClusterNodes(node -> node.set("sip.tls-port", TLS_PORT)
            .set("console.host", node.host())
            .set("console.port", CONSOLE_PORT)
            .set("routes.check-interval", "1m")
            .set("routes.controlling", RAIL.id() + '=' + FUNCTION.contactUri().replace("=udp", "=tcp")));

    private final List<Peer> peers = new ArrayList<>();
    private Team team;

    @BeforeEach
    void takeTeam() {
        team = NODES.team();
    }

    @AfterEach
    void leave() {
        peers.forEach(Peer::close);
    }

    @AfterAll
    static void stop() {
        FUNCTION.close();
    }

    private Peer at(int node, User user) {
        Peer peer = new Peer(user, NODES.node(node).sip(), Peer.Transport.TCP);
        peers.add(peer);
        return peer;
    }

    private static void assertCarries(Call from, Call to) {
        Body sds = Mcdata.sds(Octets.sample(3000));
        from.msrp().send(sds);
        assertThat(to.msrp().awaitMessage().body().octets()).isEqualTo(sds.octets());
    }

    @Test
    @Order(1)
    void membersComeAndGoThroughOtherNodesThanThatOfTheSession() {
        Peer alice = at(0, team.alice()).register();
        Peer bob = at(1, team.bob()).register();
        Call out = alice.call(Kind.SDS_SESSION, team.fire()).dial();
        Call first = bob.awaitCall().accept();
        assertCarries(out.connect(), first);

        Peer carol = at(2, team.carol()).register();
        Call late = carol.awaitCall().accept();
        assertCarries(late, out);

        assertThat(bob.exchange(bob.registration(0)).status()).isEqualTo(200);
        first.awaitBye();
        Logon.affiliate(at(1, team.carol()));
        late.awaitBye();
    }

    @Test
    @Order(2)
    void aUserWhoseSessionIsOnAnotherNodeIsInvitedAndLosesItByLoggingOffAnywhere() {
        Peer bob = at(1, team.bob()).register();
        PreEstablished session = new PreEstablished(bob).setUp();

        Call out = at(0, team.alice())
                .register()
                .call(Kind.STANDALONE_SDS, team.bob())
                .dial();
        Call in = bob.awaitCall().accept();
        assertCarries(out.connect(), in);

        Peer elsewhere = at(2, team.bob());
        elsewhere.exchange(elsewhere.registration(0).set("Contact", "*"));
        session.call().awaitBye();
    }

    @Test
    @Order(3)
    void aPublicationIsNotifiedAndRefreshedOnOtherNodes() {
        Peer bob = at(0, team.bob()).register();
        bob.exchange(Logon.subscription(bob, bob.user()));
        Logon.awaitNotify(bob);

        Peer second = at(1, team.bob());
        String tag =
                second.exchange(Logon.affiliation(second, "mine", team.small())).header("SIP-ETag");
        SipMessage notify = bob.await(
                "the result",
                message -> message.isRequest() && message.body().text().contains(">mine<"));
        assertThat(Logon.groupsIn(notify)).containsExactly(team.small().id());

        Peer third = at(2, team.bob());
        assertThat(third.exchange(Logon.about(third, "PUBLISH", "presence").set("SIP-If-Match", tag))
                        .status())
                .isEqualTo(200);
        assertThat(bob.exchange(Logon.about(bob, "PUBLISH", "presence").set("SIP-If-Match", tag))
                        .status())
                .isEqualTo(412);
    }

    @Test
    @Order(4)
    void aTlsClientWithoutACertificateIsReachedOnItsConnectionToAnotherNode(@TempDir Path folder) throws Exception {
        BlockingQueue<SdsSession> sessions = new LinkedBlockingQueue<>();
        Peer alice = at(0, team.alice()).register();
        McdataClient bob = McdataClient.builder(
                        new InetSocketAddress(NODES.node(1).host(), TLS_PORT),
                        Account.sample(team.bob().name()))
                .sipOverTls()
                .msrpOverTls(false)
                .trust(Authority.TRUSTED.writeTo(folder))
                .onSession(sessions::add)
                .start();
        try (bob) {
            assertThat(registerBadlyOverTls(2, team.bob())).startsWith("SIP/2.0 400");
            for (boolean calleeEnds : List.of(true, false)) {
                Call out = alice.call(Kind.SDS_SESSION, team.bob()).dial().connect();
                SdsSession in = await().atMost(Mailbox.PATIENCE).until(sessions::poll, Objects::nonNull);
                in.send(ShortData.text("Leave the roof"));
                assertThat(out.msrp().awaitMessage().body().text()).contains("Leave the roof");
                if (calleeEnds) {
                    in.close();
                    out.awaitBye();
                } else {
                    out.hangUp();
                    assertThat(in.ended()).succeedsWithin(Mailbox.PATIENCE);
                }
            }
        }
        assertThat(NODES.all()).noneMatch(node -> node.log().text().contains("Refused BYE"));
    }

    /** Repeats the user's Contact with a body that cannot be read, which must not draw the flow to that node. */
    private String registerBadlyOverTls(int node, User user) throws IOException {
        Peer peer = at(node, user);
        SipMessage bound = peer.exchange(peer.registration(0).without("Contact").without("Expires"));
        SipMessage register = peer.registration(60).set("Contact", bound.header("Contact"));
        register.set("Via", register.header("Via").replace("/TCP", "/TLS"));
        register.body(new Body("multipart/mixed", Octets.of("no boundary")));
        String host = NODES.node(node).host();
        try (Socket connection = new Socket(host, TLS_PORT);
                Socket tls = Authority.TRUSTED.issue("127.0.0.1").identity().secure(connection, host)) {
            tls.setSoTimeout((int) Mailbox.PATIENCE.toMillis());
            tls.getOutputStream().write(register.octets());
            return new BufferedReader(new InputStreamReader(tls.getInputStream(), UTF_8)).readLine();
        }
    }

    @Test
    @Order(5)
    void aNodePassesNothingOnWithoutItsToken() {
        Peer bob = at(1, team.bob()).register();
        Peer stranger = at(1, team.erin());
        InetSocketAddress node = NODES.node(1).sip();
        String route = "<sip:%s:%d;transport=tcp;lr;mcx-flow=guess>".formatted(node.getHostString(), node.getPort());

        assertThat(stranger.exchange(
                                stranger.request("MESSAGE", bob.contactUri()).set("Route", route))
                        .status())
                .isEqualTo(480);
        assertThat(bob.requests("MESSAGE")).isEmpty();
    }

    @Test
    @Order(6)
    void oneNodePublishesAnAffiliationAndAnotherGoesOnWhenItDies() {
        Peer bob = at(2, team.bob()).register();
        Logon.affiliate(bob, RAIL);
        Node publishing = senderOf(awaitPublication(Logon.FOREVER));
        FUNCTION.assertNoRequest("PUBLISH", QUIET);

        publishing.kill();
        Node successor = senderOf(awaitPublication(Logon.FOREVER));
        assertThat(successor).isNotEqualTo(publishing);
        Logon.affiliate(at(NODES.all().indexOf(successor), team.bob()));
        awaitPublication("0");
    }

    private SipMessage awaitPublication(String expires) {
        SipMessage publish = FUNCTION.awaitRequest("PUBLISH");
        FUNCTION.send(FUNCTION.response(publish, 200));
        assertThat(publish.header("Expires")).isEqualTo(expires);
        assertThat(publish.body().text()).contains(team.bob().id(), RAIL.id());
        return publish;
    }

    private static Node senderOf(SipMessage request) {
        return NODES.all().stream()
                .filter(node -> request.header("Via").contains(node.host() + ':'))
                .findAny()
                .orElseThrow();
    }

    @Test
    @Order(7)
    void oneNodeAnnouncesAndAReportCountsOnAllThroughItsDeath() throws IOException {
        try (DatagramSocket air = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
            defineBearer(air.getLocalPort());
            Peer bob = at(1, team.bob()).register();
            Node announcing = senderOf(bob.awaitRequest("MESSAGE"));
            bob.assertNoRequest("MESSAGE", QUIET.multipliedBy(3));
            List<Node> others =
                    NODES.all().stream().filter(node -> node != announcing).toList();

            Peer reporter = at(NODES.all().indexOf(others.get(0)), team.bob());
            assertThat(reporter.exchange(listening(reporter)).status()).isEqualTo(200);
            NODES.all().forEach(this::assertBobListens);

            announcing.kill();
            SipMessage again = bob.awaitRequest("MESSAGE");
            assertThat(senderOf(again)).isIn(others);
            assertThat(again.body().part(USAGE).text()).contains(TMGI, "<mbms-service-area-id>");
            others.forEach(this::assertBobListens);
        }
    }

    private void defineBearer(int tunnelPort) throws IOException {
        String definition = """
                format = 1
                provider = provisioned
                provisioned.tmgi = %s
                provisioned.tunnel = 127.0.0.1:%d
                address = 233.252.0.1
                areas = 1
                groups = %s
                """.formatted(TMGI, tunnelPort, team.fire().id());
        for (Node node : NODES.all()) {
            Path draft = Files.writeString(node.home().resolve("cell.draft"), definition);
            Files.move(
                    draft,
                    Files.createDirectories(node.home().resolve("bearers")).resolve("cell.conf"));
        }
        await().atMost(Mailbox.PATIENCE)
                .untilAsserted(() -> assertThat(NODES.all())
                        .allMatch(node -> console(node).get("/bearers").text().contains("\"onAir\":{")));
    }

    private static SipMessage listening(Peer from) {
        String usage = """
                <mcdata-mbms-usage-info xmlns="urn:3gpp:ns:mcdataMbmsUsage:1.0"><mbms-listening-status>
                <mbms-listening-status>listening</mbms-listening-status><general-purpose>true</general-purpose>
                <TMGI>%s</TMGI></mbms-listening-status><version>1</version></mcdata-mbms-usage-info>
                """.formatted(TMGI);
        return from.request("MESSAGE", Peer.SERVICE_IDENTITY)
                .set("P-Preferred-Service", "urn:urn-7:3gpp-service.ims.icsi.mcdata")
                .body(new Body(USAGE, usage));
    }

    private void assertBobListens(Node node) {
        assertThat(console(node).get("/bearers/cell").text())
                .contains(team.bob().id());
    }

    private static ConsoleApi console(Node node) {
        return ConsoleApi.of(node, CONSOLE_PORT).as("admin");
    }
}
