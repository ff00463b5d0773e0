package org.mcxplane.ear;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.mcxplane.ear.harness.SystemTest;
import org.mcxplane.ear.peer.Body;
import org.mcxplane.ear.peer.Kind;
import org.mcxplane.ear.peer.Mcdata;
import org.mcxplane.ear.peer.MsrpEnd;
import org.mcxplane.ear.peer.MsrpFrame;
import org.mcxplane.ear.peer.MsrpLink;
import org.mcxplane.ear.peer.Octets;
import org.mcxplane.ear.peer.Peer;

/** A wrong frame gets the error of RFC 4975 10 with its cause logged, and harms no other session. */
class MalformedMsrpIT extends SystemTest {
    enum Fault {
        BYTE_RANGE(400, "Byte-Range", send -> send.set("Byte-Range", "one-two/three")),
        NO_MESSAGE_ID(400, "Message-ID", send -> send.without("Message-ID")),
        NO_CONTENT_TYPE(400, "Content-Type", send -> send.content(null, send.content())),
        REPORT_WISH(400, "Success-Report", send -> send.set("Success-Report", "perhaps")),
        SMUGGLED_HEADER(400, "header line", send -> send.set("X-Note", "one\nTo-Path: other")),
        HEADER_SIZE(400, "headers are over", send -> send.set("X-Note", "x".repeat(20_000))),
        HEADER_COUNT(400, "over 64 headers", send -> {
            IntStream.range(0, 100).forEach(i -> send.set("X-" + i, "x"));
            return send;
        }),
        MEDIA_TYPE(415, "text/plain", send -> send.content("text/plain", send.content())),
        BOUNDARY(400, "boundary", send -> send.content("multipart/mixed;boundary=other", send.content()));

        final int status;
        final String cause;
        final UnaryOperator<MsrpFrame> spoil;

        Fault(int status, String cause, UnaryOperator<MsrpFrame> spoil) {
            this.status = status;
            this.cause = cause;
            this.spoil = spoil;
        }
    }

    private final Body sds = Mcdata.sds(Octets.sample(300));
    private Communication session;
    private Communication bystanders;
    private MsrpFrame bystandersLastChunk;

    @BeforeEach
    void startTwoSessions() {
        Peer bob = registered(team.bob());
        session = Communication.establish(registered(team.alice()).call(Kind.SDS_SESSION, team.bob()), bob);
        bystanders = Communication.establish(registered(team.carol()).call(Kind.SDS_SESSION, team.bob()), bob);
        List<MsrpFrame> chunks = bystanders.sender().chunks(sds, 400);
        bystanders.sender().send(chunks.subList(0, 1));
        bystandersLastChunk = chunks.get(1);
    }

    @AfterEach
    void messageUnderWayInTheOtherSessionIsUnharmed() {
        assertThat(bystanders.sender().exchange(bystandersLastChunk).status()).isEqualTo(200);
        assertThat(bystanders.recipient(0).awaitMessage().body().octets()).isEqualTo(sds.octets());
    }

    @ParameterizedTest
    @EnumSource
    void refusesAWrongSendAndGoesOn(Fault fault) {
        MsrpEnd sender = session.sender();

        MsrpFrame answer = sender.exchange(fault.spoil.apply(sender.chunk(Mcdata.sds(Octets.of("wrong")))));

        assertThat(answer.status()).as("%s", answer).isEqualTo(fault.status);
        server.log().awaitLine(" W .*" + fault.cause);
        assertSessionGoesOn();
    }

    @Test
    void answersAnUnknownMethodWith501() {
        assertThat(session.sender()
                        .exchange(session.sender().request("NICKNAME"))
                        .status())
                .isEqualTo(501);
        assertSessionGoesOn();
    }

    @Test
    void closesAConnectionThatStopsSpeakingMsrpAndReleasesItsSession() {
        session.sender().link().write(Octets.of("GET / HTTP/1.1\r\n\r\n"));

        session.sender().link().awaitClosed();
        server.log().awaitLine(" W .*GET / HTTP");
        session.origin().awaitBye();
        session.legs().get(0).awaitBye();
    }

    @Test
    void refusesASecondConnectionToABoundSessionWith506() {
        MsrpLink second = closeAfterTest(MsrpLink.to(server.msrp()));

        assertThat(second.exchange(session.sender().chunk(Mcdata.sds(Octets.of("wrong"))))
                        .status())
                .isEqualTo(506);
        assertSessionGoesOn();
    }

    @Test
    void refusesAnUnknownSessionWith481AndClosesTheUnboundConnectionInTime() {
        MsrpLink stranger = closeAfterTest(MsrpLink.to(server.msrp()));

        assertThat(stranger.exchange(MsrpLink.strangerSend(server.msrp())).status())
                .isEqualTo(481);

        stranger.awaitClosed();
        server.log().awaitLine("bound no session");
    }

    private void assertSessionGoesOn() {
        session.sender().send(sds);
        assertThat(session.recipient(0).awaitMessage().body().octets()).isEqualTo(sds.octets());
    }
}
