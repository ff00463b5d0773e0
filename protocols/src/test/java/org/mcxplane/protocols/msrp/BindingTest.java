package org.mcxplane.protocols.msrp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.List;
import org.junit.jupiter.api.Test;

class BindingTest extends SessionFixture {
    @Test
    void answersTheBindingSendToThePreviousHop() throws Exception {
        MsrpSession session = open();
        RawPeer peer = connect();

        peer.write("MSRP bind SEND\r\nTo-Path: " + session.localUri() + "\r\nFrom-Path: msrp://relay:1/r;tcp "
                + RawPeer.URI + "\r\nMessage-ID: m123\r\nByte-Range: 1-0/0\r\n-------bind$\r\n");

        String paths = "To-Path: msrp://relay:1/r;tcp\r\nFrom-Path: " + session.localUri();
        assertThat(peer.read()).isEqualTo(new RawPeer.Frame("bind", "200 OK", paths, null, '$'));
    }

    @Test
    void takesAConnectionThatComesBeforeTheAnswer() throws Exception {
        MsrpSession session = open();
        assertThat(connect().ping(session.localUri())).isEqualTo("200 OK");
        on(session, () -> assertThat(session.isWritable()).isFalse());

        on(session, () -> session.start(Remote.awaited(PEER)));

        assertThat(next()).isEqualTo("writable");
    }

    @Test
    void bindsAsTheActiveEndWithAnEmptySend() throws Exception {
        try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            MsrpSession session = open();
            on(session, () -> session.start(Remote.at(PEER, (InetSocketAddress) server.getLocalSocketAddress())));
            RawPeer peer = new RawPeer(server.accept());
            peers.add(peer);

            RawPeer.Frame binding = peer.read();
            assertThat(binding.body()).isNull();
            assertThat(binding.header("To-Path")).isEqualTo(RawPeer.URI);
            assertThat(events).isEmpty();
            peer.answer(binding, "200 OK");

            assertThat(next()).isEqualTo("writable");
        }
    }

    @Test
    void namesTheAddressThatItCannotReach() throws Exception {
        InetSocketAddress closed;
        try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            closed = (InetSocketAddress) server.getLocalSocketAddress();
        }
        MsrpSession session = open();

        on(session, () -> session.start(Remote.at(PEER, closed)));

        assertThat(next()).startsWith("closed: 481 cannot connect to 127.0.0.1:" + closed.getPort());
    }

    @Test
    void namesABusyPort() {
        InetSocketAddress taken = new InetSocketAddress("127.0.0.1", port());

        assertThatThrownBy(() -> new MsrpEndpoint("127.0.0.1", 1, MsrpLimits.DEFAULTS, tls).listen(taken, false))
                .hasMessageContaining("cannot listen for MSRP on 127.0.0.1:" + port());
    }

    @Test
    void refusesASecondConnectionAndKeepsTheFirst() throws Exception {
        RawPeer first = connect();
        MsrpSession session = boundTo(first);

        assertThat(connect().ping(session.localUri())).startsWith("506");
        assertThat(first.ping(session.localUri())).isEqualTo("200 OK");
    }

    @Test
    void matchesARewrittenHostOnlyByTheSetting() throws Exception {
        assertThat(connect().ping(open().localUri().toString().replace("127.0.0.1", "192.0.2.1")))
                .startsWith("481");

        start(Limits.matchingSessionIdOnly());

        assertThat(connect().ping(open().localUri().toString().replace("127.0.0.1", "192.0.2.1")))
                .isEqualTo("200 OK");
    }

    @Test
    void closesASharedConnectionWithItsLastSession() throws Exception {
        RawPeer peer = connect();
        MsrpSession one = boundTo(peer);
        MsrpSession other = boundTo(peer);

        on(one, () -> one.close(Status.OK));
        assertThat(peer.ping(one.localUri())).startsWith("481");
        assertThat(peer.ping(other.localUri())).isEqualTo("200 OK");

        on(other, () -> other.close(Status.OK));
        assertThat(peer.isClosedByPeer()).isTrue();
    }

    @Test
    void answersBadFramesAndHarmsNoSession() throws Exception {
        RawPeer peer = connect();
        MsrpSession session = boundTo(peer);

        peer.chunk(session.localUri(), "m123", "x", "text", '$');
        peer.chunk("not a uri", "m123", "1-4/4", "text", '$');
        peer.request("NICKNAME", session.localUri(), "", null, '$');
        peer.write("MSRP bare SEND\r\nTo-Path: " + session.localUri() + "\r\nFrom-Path: " + RawPeer.URI
                + "\r\nMessage-ID: m123\r\n\r\ntext\r\n-------bare$\r\n");

        assertThat(List.of(peer.read(), peer.read(), peer.read(), peer.read()))
                .extracting(frame -> frame.opening().substring(0, 14))
                .containsExactly("400 Byte-Range", "400 To-Path: \"", "501 unknown me", "400 a SEND wit");
        assertThat(peer.ping(session.localUri())).isEqualTo("200 OK");
        assertThat(events).isEmpty();
        assertThat(endpoint.counters().get(MsrpCounter.MALFORMED_FRAMES)).isEqualTo(4);
    }

    @Test
    void limitsUnboundConnectionsAndFreesAPlaceOnBinding() throws Exception {
        RawPeer first = connect();
        assertThat(first.ping("msrp://a:1/none;tcp")).startsWith("481");
        assertThat(connect().ping("msrp://a:1/none;tcp")).startsWith("481");

        assertThat(connect().isClosedByPeer()).isTrue();
        boundTo(first);
        boundTo(connect());
    }

    @Test
    void closesAConnectionThatBindsNothing() throws Exception {
        start(Limits.timed(SHORT, LONG, LONG, LONG));

        assertThat(connect().isClosedByPeer()).isTrue();
        assertThat(endpoint.counters().get(MsrpCounter.UNBOUND_CONNECTIONS_CLOSED))
                .isOne();
    }

    @Test
    void closesASessionThatNobodyBinds() throws Exception {
        start(Limits.timed(LONG, SHORT, LONG, LONG));
        MsrpSession session = open();

        on(session, () -> session.start(Remote.awaited(PEER)));

        assertThat(next()).isEqualTo("closed: 408 no MSRP connection was bound in 200 ms");
    }
}
