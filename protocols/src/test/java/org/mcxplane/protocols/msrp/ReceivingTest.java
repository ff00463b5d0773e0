package org.mcxplane.protocols.msrp;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ReceivingTest extends SessionFixture {
    private RawPeer peer;
    private MsrpSession session;
    private MsrpUri to;

    @BeforeEach
    void bind() throws Exception {
        peer = connect();
        session = boundTo(peer);
        to = session.localUri();
    }

    private List<String> answers(int count) throws IOException {
        List<String> codes = new ArrayList<>();
        while (codes.size() < count) {
            codes.add(peer.read().opening().substring(0, 3));
        }
        return codes;
    }

    @Test
    void sortsInterleavedChunksIntoTheirMessages() throws Exception {
        peer.chunk(to, "mes1", "1-2/4", "ab", '+');
        peer.chunk(to, "mes2", "1-*/*", "xy", '+');
        peer.chunk(to, "mes2", "3-*/*", "z", '$');
        peer.chunk(to, "mes1", "3-4/4", "cd", '$');

        assertThat(answers(4)).containsOnly("200");
        assertThat(events).containsExactly("mes2=xyz", "mes1=abcd");
    }

    @Test
    void putsChunksInOrderAndDropsOverlaps() throws Exception {
        peer.chunk(to, "mes1", "7-8/8", "gh", '$');
        peer.chunk(to, "mes1", "1-3/8", "abc", '+');
        peer.chunk(to, "mes1", "1-2/8", "ab", '+');
        peer.chunk(to, "mes1", "3-7/8", "cdefg", '+');

        assertThat(answers(4)).containsOnly("200");
        assertThat(events).containsExactly("mes1=abcdefgh");
    }

    @Test
    void refusesTooMuchOutOfOrder() throws Exception {
        peer.chunk(to, "mes1", "2-*/*", "x".repeat(20_000), '+');

        assertThat(peer.read().opening()).isEqualTo("413 too much has come out of order while octet 1 is missing");
        assertThat(next()).startsWith("mes1 aborted");
    }

    @Test
    void refusesALastChunkThatWouldCutTheMessageShort() throws Exception {
        peer.chunk(to, "mes1", "1-4/*", "abcd", '+');
        peer.chunk(to, "mes1", "1-2/2", "ab", '$');

        assertThat(answers(2)).containsExactly("200", "400");
        assertThat(next()).startsWith("mes1 aborted");
    }

    @Test
    void endsAMessageByAnEmptyChunk() throws Exception {
        peer.chunk(to, "mes1", "1-2/*", "ab", '+');
        peer.chunk(to, "mes1", "3-2/2", null, '$');
        peer.chunk(to, "mes2", "1-2/*", "ab", '+');
        peer.chunk(to, "mes2", "3-*/*", null, '#');

        assertThat(answers(4)).containsOnly("200");
        assertThat(List.of(next(), next()))
                .containsExactly("mes1=ab", "mes2 aborted: 413 the sender aborted the message");
    }

    @Test
    void refusesTheChunksThatFollowARefusalButNotANewTry() throws Exception {
        peer.chunk(to, "mes1", "1-9/*", "forbidden", '+');
        peer.chunk(to, "mes1", "10-11/11", "ab", '$');
        peer.chunk(to, "mes1", "1-2/2", "ok", '$');

        assertThat(answers(3)).containsExactly("403", "403", "200");
        assertThat(events).containsExactly("mes1=ok");
    }

    @Test
    void answersOnlyAsFailureReportAsks() throws Exception {
        peer.request("SEND", to, "Message-ID: mes1\r\nFailure-Report: no\r\n", "fine", '$');
        peer.request("SEND", to, "Message-ID: mes2\r\nFailure-Report: no\r\n", "forbidden", '$');
        peer.request("SEND", to, "Message-ID: mes3\r\nFailure-Report: partial\r\n", "fine", '$');
        peer.request("SEND", to, "Message-ID: mes4\r\nFailure-Report: partial\r\n", "forbidden", '$');

        assertThat(peer.read().opening()).isEqualTo("403 not that");
        assertThat(peer.ping(to)).isEqualTo("200 OK");
        assertThat(events).containsExactly("mes1=fine", "mes3=fine");
    }

    @Test
    void sendsTheSuccessReportAfterThe200AndIgnoresAnAnswerToIt() throws Exception {
        peer.request("SEND", to, "Message-ID: mes1\r\nSuccess-Report: yes\r\n", "fine", '$');

        assertThat(peer.read().opening()).isEqualTo("200 OK");
        RawPeer.Frame report = peer.read();
        assertThat(report.opening()).isEqualTo("REPORT");
        assertThat(report.head())
                .isEqualTo("To-Path: " + RawPeer.URI + "\r\nFrom-Path: " + to
                        + "\r\nMessage-ID: mes1\r\nByte-Range: 1-4/4\r\nStatus: 000 200 OK");
        peer.answer(report, "200 OK");
        assertThat(peer.ping(to)).isEqualTo("200 OK");
        assertThat(endpoint.counters().get(MsrpCounter.STRAY_RESPONSES)).isOne();
    }

    @Test
    void keepsAFailureCommentOnItsLine() throws Exception {
        onMessage = message -> {
            message.accept();
            message.refuse(new Status(408, "lost\r\nTo-Path: elsewhere"));
        };
        peer.chunk(to, "mes1", "1-2/2", "ab", '$');

        assertThat(peer.read().opening()).isEqualTo("200 OK");
        assertThat(peer.read().header("Status")).isEqualTo("000 408 lost\\r\\nTo-Path: elsewhere");
    }

    @Test
    void limitsUnfinishedMessages() throws Exception {
        for (int i = 0; i < 5; i++) {
            peer.chunk(to, "mes" + i, "1-1/2", "a", '+');
        }

        assertThat(answers(5)).containsExactly("200", "200", "200", "200", "413");
    }

    @Test
    void givesUpOnAMessageThatIsNeverFinished() throws Exception {
        start(Limits.timed(LONG, LONG, LONG, SHORT));
        events.clear();
        bind();

        peer.chunk(to, "mes1", "1-1/2", "a", '+');

        assertThat(peer.read().opening()).isEqualTo("200 OK");
        assertThat(peer.read().header("Status")).isEqualTo("000 408 the rest of the message did not come");
        assertThat(next()).startsWith("mes1 aborted: 408");
    }

    @Test
    void pushesBackOnOneSessionWithoutHoldingUpItsNeighbour() throws Exception {
        MsrpSession neighbour = boundTo(peer);
        on(session, () -> session.pushBack(true));

        peer.chunk(to, "mes1", "1-2/2", "ab", '$');
        assertThat(next()).isEqualTo("mes1=ab");
        assertThat(peer.ping(neighbour.localUri())).isEqualTo("200 OK");

        on(session, () -> session.pushBack(false));
        assertThat(peer.read().header("From-Path")).isEqualTo(to.toString());
    }

    @Test
    void easesPushBackOneAnswerAtATime() throws Exception {
        MsrpSession neighbour = boundTo(peer);
        on(session, () -> session.pushBack(true));
        peer.chunk(to, "mes1", "1-2/2", "ab", '$');
        peer.chunk(to, "mes2", "1-2/2", "cd", '$');
        assertThat(List.of(next(), next())).containsExactly("mes1=ab", "mes2=cd");

        on(session, () -> session.easePushBack(3));

        assertThat(answers(1)).containsExactly("200");
        assertThat(peer.ping(neighbour.localUri())).isEqualTo("200 OK");
    }

    @Test
    void hearsAFailureReportThatIsOtherwiseMalformed() throws Exception {
        peer.report(to, "mes1", "0-0/0", "413 no room");

        assertThat(next()).isEqualTo("mes1 failed late: 413 no room");
    }

    @Test
    void givesTheSendsOfAKeptConnectionToTheLatestSessionOfAUri() throws Exception {
        MsrpSession later = open(to);
        on(later, () -> later.start(Remote.awaited(PEER)));

        assertThat(peer.ping(to)).isEqualTo("200 OK");

        assertThat(next()).isEqualTo("writable");
    }

    @Test
    void abortsAMessageWhoseConnectionDrops() throws Exception {
        peer.chunk(to, "mes1", "1-1/2", "a", '+');
        peer.read();

        peer.close();

        assertThat(List.of(next(), next()))
                .containsExactly(
                        "mes1 aborted: 481 the peer closed the MSRP connection",
                        "closed: 481 the peer closed the MSRP connection");
    }
}
