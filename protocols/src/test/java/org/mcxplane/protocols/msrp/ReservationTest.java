package org.mcxplane.protocols.msrp;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ReservationTest extends SessionFixture {
    private Reservation reservation;

    @BeforeEach
    void reserve() {
        reservation = endpoint.reserve(false);
    }

    @Test
    void betweenSessionsTakesABindingButNoMessage() throws Exception {
        RawPeer peer = connect();
        assertThat(peer.ping(reservation.uri())).isEqualTo("200 OK");

        peer.chunk(reservation.uri(), "early", "1-2/2", "hi", '$');
        assertThat(peer.read().opening()).startsWith("481");

        reservation.close();
        assertThat(peer.isClosedByPeer()).isTrue();
        assertThat(connect().ping(reservation.uri())).startsWith("481");
    }

    @Test
    void bindsTheKeptConnectionOfAPeerThatStaysSilent() throws Exception {
        RawPeer peer = connect();
        assertThat(peer.ping(reservation.uri())).isEqualTo("200 OK");

        for (int round = 0; round < 2; round++) {
            MsrpSession session = begin();
            peer.answer(peer.read(), "200 OK");
            assertThat(next()).isEqualTo("writable");
            end(session);
        }
    }

    @Test
    void closesTheKeptConnectionOnceANewOneHasServed() throws Exception {
        RawPeer first = connect();
        assertThat(first.ping(reservation.uri())).isEqualTo("200 OK");
        MsrpSession session = open(reservation.uri());

        assertThat(connect().ping(reservation.uri())).isEqualTo("200 OK");
        on(session, () -> session.start(Remote.awaited(PEER)));
        assertThat(next()).isEqualTo("writable");
        end(session);

        assertThat(first.isClosedByPeer()).isTrue();
    }

    private MsrpSession begin() throws Exception {
        MsrpSession session = open(reservation.uri());
        on(session, () -> session.start(Remote.awaited(PEER)));
        return session;
    }

    private void end(MsrpSession session) throws Exception {
        on(session, () -> session.close(new Status(481, "over")));
        assertThat(next()).isEqualTo("closed: 481 over");
    }
}
