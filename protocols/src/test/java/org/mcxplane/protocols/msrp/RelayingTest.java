package org.mcxplane.protocols.msrp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Sessions whose next hop is a node or a relay, against a raw peer. */
class RelayingTest extends SessionFixture {
    private static final MsrpPath CLIENT = MsrpPath.parse("msrp://client.example:9/c;tcp");

    private ServerSocket node;
    private InetSocketAddress address;

    @BeforeEach
    void listen() throws IOException {
        node = new ServerSocket(0, 5, InetAddress.getLoopbackAddress());
        node.setSoTimeout(20_000);
        address = (InetSocketAddress) node.getLocalSocketAddress();
    }

    @AfterEach
    void stopListening() throws IOException {
        node.close();
    }

    private RawPeer accept() throws IOException {
        peers.add(new RawPeer(node.accept()));
        return peers.get(peers.size() - 1);
    }

    private MsrpSession dialNode() throws Exception {
        MsrpSession session = open();
        on(
                session,
                () -> session.start(
                        Remote.at(PEER, address).as(Remote.Kind.NODE).relayingFor(CLIENT)));
        return session;
    }

    private RawPeer.Frame answerBinding(RawPeer peer) throws Exception {
        RawPeer.Frame binding = peer.read();
        peer.answer(binding, "200 OK");
        assertThat(next()).isEqualTo("writable");
        return binding;
    }

    @Test
    void putsItsUriBeforeThePathThatItRelaysForButAnswersAsItself() throws Exception {
        MsrpSession session = dialNode();
        RawPeer peer = accept();
        String path = session.localUri() + " " + CLIENT;
        assertThat(answerBinding(peer).header("From-Path")).isEqualTo(path);

        peer.request("SEND", path, "Message-ID: mes1\r\nSuccess-Report: yes\r\n", "text", '$');

        assertThat(peer.read().header("From-Path")).isEqualTo(session.localUri().toString());
        assertThat(peer.read().header("From-Path")).isEqualTo(path);
    }

    @Test
    void reusesOneConnectionToANodeEvenAfterItsSessionsHaveEnded() throws Exception {
        MsrpSession first = dialNode();
        RawPeer peer = accept();
        answerBinding(peer);
        on(first, () -> first.close(Status.OK));
        assertThat(next()).startsWith("closed");

        MsrpSession second = dialNode();

        assertThat(answerBinding(peer).header("From-Path"))
                .startsWith(second.localUri().toString());
    }

    @Test
    void closesAnIdleConnectionToANodeAndOpensAnother() throws Exception {
        start(Limits.timed(Duration.ofSeconds(1), LONG, LONG, LONG));
        MsrpSession first = dialNode();
        RawPeer peer = accept();
        answerBinding(peer);
        on(first, () -> first.close(Status.OK));
        assertThat(next()).startsWith("closed");
        assertThat(peer.isClosedByPeer()).isTrue();

        dialNode();

        assertThat(answerBinding(accept()).opening()).isEqualTo("SEND");
    }

    @Test
    void keepsTheOtherSessionsOfASilentConnectionButGivesItNoNewOne() throws Exception {
        start(Limits.timed(LONG, LONG, Duration.ofSeconds(1), LONG));
        MsrpSession quiet = dialNode();
        RawPeer peer = accept();
        answerBinding(peer);
        dialNode();
        peer.read();
        assertThat(next()).startsWith("closed: 408");
        on(quiet, () -> {});
        on(open(), () -> {});
        on(open(), () -> {});

        dialNode();

        answerBinding(accept());
        assertThat(peer.ping(quiet.localUri())).isEqualTo("200 OK");
    }

    @Test
    void neverPausesANodesConnectionForOneSession() throws Exception {
        MsrpSession full = dialNode();
        RawPeer peer = accept();
        answerBinding(peer);
        MsrpSession other = dialNode();
        answerBinding(peer);
        on(full, () -> full.pushBack(true));

        peer.chunk(full.localUri(), "mes1", "1-*/*", "x".repeat(2 << 20), '+');

        assertThat(peer.ping(other.localUri())).isEqualTo("200 OK");
    }

    @Test
    void letsShortDataPassAFileThatFillsTheConnection() throws Exception {
        start(Limits.sized(4096, 16, 4096, 64 << 20));
        MsrpSession file = dialNode();
        RawPeer peer = accept();
        answerBinding(peer);
        MsrpSession sds = dialNode();
        answerBinding(peer);

        send(file, "file", 32 << 20);
        send(sds, "sds1", 1);

        int chunksBefore = 0;
        while (peer.read().header("Message-ID").equals("file")) {
            chunksBefore++;
        }
        assertThat(chunksBefore).as("of 8,192").isLessThan(4096);
    }

    private static void send(MsrpSession session, String id, int octets) throws Exception {
        on(
                session,
                () -> session.send(MessageHead.of(id, "a/b", octets, false), new SendListener() {
                            @Override
                            public void accepted() {}

                            @Override
                            public void confirmed() {}

                            @Override
                            public void failed(Status cause) {}
                        })
                        .write(new Piece(Unpooled.wrappedBuffer(new byte[octets])), true));
    }

    @Test
    void meetsADigestChallengeAsTheExampleOfRfc2617Does() {
        String header = DigestChallenge.parse("Digest realm=\"testrealm@host.com\", qop=\"auth,auth-int\","
                        + " nonce=\"dcd98b7102dd2f0e8b11d0f600bfb0c093\", opaque=\"5ccc\"")
                .authorization("GET", "/dir/index.html", "Mufasa", "Circle Of Life", "0a4f113b");

        assertThat(header).contains("response=\"6629fae49393a05397450978507c4ef1\"", "opaque=\"5ccc\"");
    }

    private CompletableFuture<RelayLink> openLink() {
        return RelayLink.open(
                endpoint,
                new RelayLink.Account(MsrpUri.parse("msrp://relay.example:1;tcp"), address, "bob", "secret", 1000));
    }

    private static void answerAuth(RawPeer relay, RawPeer.Frame auth, String status, String headers)
            throws IOException {
        relay.write("MSRP " + auth.id() + " " + status + "\r\nTo-Path: " + auth.header("From-Path") + "\r\nFrom-Path: "
                + auth.header("To-Path") + "\r\n" + headers + "\r\n-------" + auth.id() + "$\r\n");
    }

    @Test
    void sendsThroughTheRelayThatAuthenticatedItInChunksThatItTakes() throws Exception {
        CompletableFuture<RelayLink> opening = openLink();
        RawPeer relay = accept();
        answerAuth(
                relay,
                relay.read(),
                "401 Unauthorized",
                "WWW-Authenticate: Digest realm=\"r\", nonce=\"n\", qop=\"auth\"");
        RawPeer.Frame auth = relay.read();
        assertThat(auth.header("Authorization"))
                .contains("username=\"bob\"", "uri=\"msrp://relay.example:1;tcp\"")
                .doesNotContain("secret");
        answerAuth(relay, auth, "200 OK", "Use-Path: msrp://relay.example:1/given;tcp\r\nExpires: 900");
        RelayLink link = opening.get();
        assertThat(link.advertisedPath()).hasToString("msrp://relay.example:1/given;tcp");

        MsrpSession session = open();
        on(session, () -> session.startThrough(link, PEER));
        assertThat(answerBinding(relay).header("To-Path")).isEqualTo("msrp://relay.example:1/given;tcp " + PEER);
        send(session, "mes1", 1500);

        assertThat(List.of(relay.read(), relay.read()))
                .extracting(chunk -> chunk.body().length())
                .containsExactly(1000, 500);
    }

    @Test
    void saysSoWhenTheRelayRefusesItsPassword() throws Exception {
        CompletableFuture<RelayLink> opening = openLink();
        RawPeer relay = accept();

        for (int i = 0; i < 2; i++) {
            answerAuth(relay, relay.read(), "401 Unauthorized", "WWW-Authenticate: Digest realm=\"r\", nonce=\"n\"");
        }

        assertThatThrownBy(opening::get).hasMessageContaining("it answered AUTH with 401 Unauthorized");
    }
}
