package org.mcxplane.protocols.msrp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SendingTest extends SessionFixture {
    private RawPeer peer;
    private MsrpSession session;
    private OutgoingMessage message;

    private final SendListener listener = new SendListener() {
        @Override
        public void accepted() {
            events.add("accepted");
        }

        @Override
        public void confirmed() {
            events.add("confirmed");
        }

        @Override
        public void failed(Status cause) {
            events.add("failed: " + cause);
        }
    };

    @BeforeEach
    void bind() throws Exception {
        peer = connect();
        session = boundTo(peer);
    }

    private void begin(long size, boolean successReport) throws Exception {
        on(session, () -> message = session.send(MessageHead.of("mes1", "text/plain", size, successReport), listener));
    }

    private void write(String text, boolean last) throws Exception {
        ByteBuf octets = ByteBufAllocator.DEFAULT.directBuffer().writeBytes(text.getBytes(ISO_8859_1));
        on(session, () -> message.write(new Piece(octets), last));
        octets.release();
    }

    @Test
    void writesASendAsTheRfcSpellsIt() throws Exception {
        begin(2, true);
        write("hi", true);

        RawPeer.Frame send = peer.read();
        assertThat(send.id()).matches("[A-Za-z0-9]{11,32}");
        assertThat(send.head())
                .isEqualTo(
                        "To-Path: " + RawPeer.URI + "\r\nFrom-Path: " + session.localUri()
                                + "\r\nMessage-ID: mes1\r\nSuccess-Report: yes\r\nByte-Range: 1-2/2\r\nContent-Type: text/plain");
        assertThat(send.body()).isEqualTo("hi");
        assertThat(send.flag()).isEqualTo('$');
    }

    @Test
    void cutsALongMessageIntoInterruptibleChunksAndWaitsForEveryAnswer() throws Exception {
        begin(9000, false);
        write("x".repeat(9000), true);

        List<RawPeer.Frame> chunks = List.of(peer.read(), peer.read(), peer.read());
        assertThat(chunks)
                .extracting(chunk ->
                        chunk.header("Byte-Range") + chunk.flag() + chunk.body().length())
                .containsExactly("1-*/9000+4096", "4097-*/9000+4096", "8193-9000/9000$808");
        peer.answer(chunks.get(2), "200 OK");
        peer.answer(chunks.get(0), "200 OK");
        peer.ping(session.localUri());
        assertThat(events).isEmpty();
        peer.answer(chunks.get(1), "200 OK");
        assertThat(next()).isEqualTo("accepted");
    }

    @Test
    void neverLetsAnUnfinishedMessageLookWhole() throws Exception {
        begin(2, false);
        write("ab", false);
        write("c", true);

        assertThat(List.of(peer.read(), peer.read()))
                .extracting(chunk -> chunk.header("Byte-Range"))
                .containsExactly("1-2/*", "3-3/3");
    }

    @Test
    void neverChoosesATransactionIdThatTheBodyHolds() throws Exception {
        begin(MessageHead.UNKNOWN_SIZE, false);
        write("a", false);
        String prefix = peer.read().id().substring(0, 10);
        String trap = IntStream.range(0, 36)
                .mapToObj(i -> "\r\n-------" + prefix + Character.forDigit(i, 36) + "$\r\n")
                .collect(Collectors.joining());

        write(trap, true);

        assertThat(peer.read().body()).isEqualTo(trap);
    }

    @Test
    void stopsAtItsWindowUntilThePeerAnswers() throws Exception {
        begin(MessageHead.UNKNOWN_SIZE, false);
        write("x".repeat(16_384), false);
        on(session, () -> assertThat(session.isWritable()).isFalse());

        peer.answer(peer.read(), "200 OK");

        assertThat(next()).isEqualTo("writable");
    }

    @Test
    void abortsOnAnErrorResponse() throws Exception {
        begin(9, false);
        write("ab", false);

        peer.answer(peer.read(), "413 enough");

        assertThat(next()).isEqualTo("failed: 413 enough");
        RawPeer.Frame abort = peer.read();
        assertThat(abort.header("Byte-Range") + abort.flag() + abort.body()).isEqualTo("3-*/9#");
    }

    @Test
    void isConfirmedOnlyWhenReportsCoverEverything() throws Exception {
        begin(6, true);
        write("abcdef", true);
        peer.answer(peer.read(), "200 OK");
        assertThat(next()).isEqualTo("accepted");

        peer.report(session.localUri(), "mes1", "5-6/6", "200 OK");
        peer.report(session.localUri(), "mes1", "1-2/6", "200 OK");
        peer.ping(session.localUri());
        assertThat(events).isEmpty();
        peer.report(session.localUri(), "mes1", "3-4/6", "200 OK");

        assertThat(next()).isEqualTo("confirmed");
    }

    @Test
    void passesOnEveryFailureReportThatFollowsThe200() throws Exception {
        begin(2, false);
        write("ab", true);
        peer.answer(peer.read(), "200 OK");

        peer.report(session.localUri(), "mes1", "1-2/2", "408 one");
        peer.report(session.localUri(), "mes1", "1-2/2", "408 two");

        assertThat(List.of(next(), next(), next()))
                .containsExactly("accepted", "mes1 failed late: 408 one", "mes1 failed late: 408 two");
    }

    @Test
    void endsASessionWhoseSendIsNotAnswered() throws Exception {
        start(Limits.timed(LONG, LONG, SHORT, LONG));
        events.clear();
        bind();
        begin(9, false);

        write("ab", false);

        assertThat(List.of(next(), next()))
                .containsExactly(
                        "failed: 408 a SEND got no answer in 200 ms", "closed: 408 a SEND got no answer in 200 ms");
        assertThat(List.of(peer.read(), peer.read()))
                .extracting(RawPeer.Frame::flag)
                .containsExactly('+', '#');
        assertThat(peer.isClosedByPeer()).isTrue();
    }
}
