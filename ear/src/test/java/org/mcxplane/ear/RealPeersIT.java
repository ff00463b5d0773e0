package org.mcxplane.ear;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mcxplane.ear.harness.SystemTest;
import org.mcxplane.ear.peer.Body;
import org.mcxplane.ear.peer.Call;
import org.mcxplane.ear.peer.Kind;
import org.mcxplane.ear.peer.Mcdata;
import org.mcxplane.ear.peer.MsrpEnd;
import org.mcxplane.ear.peer.MsrpFrame;
import org.mcxplane.ear.peer.MsrpMessage;
import org.mcxplane.ear.peer.Octets;
import org.mcxplane.ear.peer.Peer;

/** Lawful or common habits of MSRP and SIP peers, each of a kind that has broken other products. */
class RealPeersIT extends SystemTest {
    private final Body sds = Mcdata.sds(Octets.sample(300));
    private Peer alice;
    private Peer bob;

    @BeforeEach
    void register() {
        alice = registered(team.alice());
        bob = registered(team.bob());
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 7, 1000, Integer.MAX_VALUE / 2})
    void readsTheSameWhereverAReadEnds(int segment) throws IOException, InterruptedException {
        Communication session = session();
        Body second = Mcdata.sds(Octets.of("\r\n"));
        List<MsrpFrame> frames = new ArrayList<>(session.sender().chunks(sds, 400));
        frames.add(session.sender().chunk(second));

        session.sender()
                .link()
                .writeSplit(Octets.of(frames.stream().map(MsrpFrame::octets).toArray()), segment);

        frames.forEach(frame ->
                assertThat(session.sender().awaitResponse(frame).status()).isEqualTo(200));
        assertReceives(session.recipient(0), sds);
        assertReceives(session.recipient(0), second);
    }

    @Test
    void onlyTheExactEndLineEndsAFrame() {
        Communication session = session();
        Body body = Mcdata.dataPayload(Octets.of(
                "-------\r\n--------------\r\n-------abcd123$\r\n-------abcd12345$\r\n------abcd1234$\r\n",
                "x-------abcd1234$\r\n-------abcd1234!\r\n-------abcd1234$x\r\n-------other999$\r\n",
                "\r\n-------abcd1234"));

        session.sender().send(List.of(session.sender().chunk(body).transaction("abcd1234")));

        assertReceives(session.recipient(0), body);
    }

    @Test
    void endLinesGuessedFromTheServersLastTransactionEndNoBodyEarly() {
        Communication session = session();
        session.sender().send(sds);
        String seen = session.recipient(0).awaitMessage().chunks().get(0).transaction();
        StringBuilder guesses = new StringBuilder();
        for (int i = 0; i < 36 * 36; i++) {
            String ending = Integer.toString(36 * 36 + i, 36).substring(1);
            guesses.append("\r\n-------" + seen.substring(0, seen.length() - 2) + ending + "$\r\n");
        }
        Body body = Mcdata.dataPayload(Octets.of(guesses.toString()));

        session.sender().send(body);

        assertReceives(session.recipient(0), body);
    }

    @Test
    void forwardsHeadersThatItDoesNotUse() {
        Communication session = session();
        String disposition = "attachment; filename=\"Übersicht 1.bin\"";

        session.sender()
                .send(List.of(
                        session.sender().chunk(sds).set("X-Unit", "engine 7").set("Content-Disposition", disposition)));

        MsrpMessage message = session.recipient(0).awaitMessage();
        assertThat(message.header("Content-Disposition")).isEqualTo(disposition);
        assertThat(message.header("X-Unit")).isEqualTo("engine 7");
        assertThat(message.header("To-Path")).isEqualTo(session.recipient(0).uri());
        assertThat(message.header("From-Path")).isEqualTo(session.recipient(0).remotePath());
    }

    @Test
    void learnsTheLengthFromTheData() {
        Communication session = session();
        MsrpEnd sender = session.sender();
        List<MsrpFrame> openEnded = sender.chunks(sds, 100);
        openEnded.forEach(
                chunk -> chunk.set("Byte-Range", chunk.header("Byte-Range").replaceAll("-.*", "-*/*")));

        sender.send(List.of(sender.chunk(sds).without("Byte-Range")));
        sender.send(List.of(sender.chunk(sds).set("Byte-Range", "1-*/" + sds.octets().length)));
        sender.send(openEnded);

        for (int i = 0; i < 3; i++) {
            assertReceives(session.recipient(0), sds);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void bindingSendIsNeverDistributed(boolean withByteRange) {
        Call origin = alice.call(Kind.STANDALONE_SDS, team.bob()).dial();
        MsrpEnd recipient = bob.awaitCall().accept().msrp();
        MsrpEnd sender = origin.negotiate().open();
        MsrpFrame binding = sender.request("SEND");

        sender.send(List.of(withByteRange ? binding.set("Byte-Range", "1-0/0") : binding));
        sender.send(sds);

        assertReceives(recipient, sds);
        assertThat(recipient.sends()).allMatch(send -> send.content().length > 0);
    }

    @Test
    void firstSendMayCarryTheMessage() {
        Call origin = alice.call(Kind.STANDALONE_SDS, team.bob()).dial();
        MsrpEnd recipient = bob.awaitCall().accept().msrp();

        origin.negotiate().open().send(sds);

        assertReceives(recipient, sds);
    }

    @Test
    void takesOneTransactionIdForEveryChunk() {
        Communication session = session();
        List<MsrpFrame> chunks = session.sender().chunks(sds, 100);
        chunks.forEach(chunk -> chunk.transaction("always1"));

        session.sender().send(chunks);

        MsrpMessage message = session.recipient(0).awaitMessage();
        assertThat(message.body().octets()).isEqualTo(sds.octets());
        assertThat(message.chunks())
                .map(MsrpFrame::transaction)
                .doesNotHaveDuplicates()
                .doesNotContain("always1");
    }

    @Test
    void keepsInterleavedMessagesApartAndPassesAnAbortOn() {
        Communication session = session();
        MsrpEnd sender = session.sender();
        Body other = Mcdata.sds(Octets.sample(301));
        List<MsrpFrame> kept = sender.chunks(sds, 400);
        List<MsrpFrame> overtaking = sender.chunks(other, 400);
        List<MsrpFrame> aborted = sender.chunks(Mcdata.sds(Octets.sample(2000)), 400);

        sender.send(List.of(kept.get(0), aborted.get(0), overtaking.get(0), overtaking.get(1)));
        sender.send(List.of(aborted.get(1).flag('#'), kept.get(1)));

        assertReceives(session.recipient(0), other);
        assertReceives(session.recipient(0), sds);
        session.recipient(0).awaitAbort();
    }

    @Test
    void ignoresStrayResponsesAndNeverAnswersAReport() {
        Communication session = session();
        MsrpEnd sender = session.sender();
        sender.send(List.of(sender.chunk(sds).set("Success-Report", "yes")));
        assertReceives(session.recipient(0), sds);

        sender.write(sender.response(sender.awaitReport().transaction(), 200));
        sender.write(sender.response("neversent", 481));
        sender.write(sender.request("REPORT").set("Byte-Range", "1-1/1").set("Status", "000 200 OK"));
        sender.send(sds);

        assertReceives(session.recipient(0), sds);
        assertThat(sender.responses()).isEmpty();
        assertThat(session.recipient(0).responses()).isEmpty();
    }

    @Test
    void routesSessionsThatShareAConnectionAndEndsThemOneByOne() {
        Peer carol = registered(team.carol());
        Communication withBob = session();
        Call withCarol = alice.call(Kind.SDS_SESSION, team.carol()).dial();
        MsrpEnd carols = carol.awaitCall().accept().msrp();
        withCarol.negotiate().share(withBob.sender().link()).bind();
        Body forCarol = Mcdata.sds(Octets.of("for carol"));

        withCarol.msrp().send(forCarol);
        withBob.sender().send(sds);
        assertReceives(carols, forCarol);
        assertReceives(withBob.recipient(0), sds);

        withBob.origin().hangUp();
        withBob.recipient(0).link().awaitClosed();
        assertThat(withBob.sender().exchange(withBob.sender().chunk(sds)).status())
                .isEqualTo(481);
        carols.send(sds);
        assertReceives(withCarol.msrp(), sds);

        withCarol.hangUp();
        withCarol.msrp().link().awaitClosed();
    }

    @Test
    void connectsToThePathThoughAMiddleboxRewroteTheConnectionLine() {
        Call origin = alice.call(Kind.SDS_SESSION, team.bob()).dial();
        Call leg = bob.awaitCall()
                .setup("passive")
                .changeSdp(sdp -> sdp.replace("c=IN IP4 127.0.0.1", "c=IN IP4 127.0.0.2")
                        .replaceAll("m=message \\d+", "m=message 9"))
                .accept();

        origin.connect().msrp().send(sds);

        assertReceives(leg.msrp(), sds);
    }

    @Test
    void refusesARewrittenHostInToPathByDefault() {
        Call origin = alice.call(Kind.SDS_SESSION, team.bob()).dial();
        bob.awaitCall().accept();
        MsrpEnd sender = origin.negotiate().open();

        MsrpFrame answer = sender.exchange(
                sender.chunk(sds).set("To-Path", sender.remotePath().replace("127.0.0.1", "127.0.0.2")));

        assertThat(answer.status()).isEqualTo(481);
    }

    @Test
    void takesAnIpv6PathInAnySpelling() {
        Call origin = alice.call(Kind.SDS_SESSION, team.bob())
                .changeSdp(sdp -> sdp.replace("IP4 127.0.0.1", "IP6 ::1").replace("//127.0.0.1", "//[::1]"))
                .dial();
        MsrpEnd recipient = bob.awaitCall().accept().msrp();
        MsrpEnd sender = origin.negotiate().open();

        sender.send(
                List.of(sender.chunk(sds).set("From-Path", sender.uri().replace("127.0.0.1", "[0:0:0:0:0:0:0:1]"))));
        assertReceives(recipient, sds);
        recipient.send(sds);

        assertThat(sender.awaitMessage().header("To-Path")).matches("msrp://\\[(::1|0:0:0:0:0:0:0:1)]:\\d+/.*");
    }

    @Test
    void answersASendonlyOfferRecvonly() {
        Communication standalone = Communication.establish(alice.call(Kind.STANDALONE_SDS, team.bob()), bob);

        assertThat(standalone.origin().remoteSdp().lines()).contains("a=recvonly");
        assertThat(standalone.legs().get(0).remoteSdp().lines()).contains("a=sendonly");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void keepsBinaryPartsOfSipBodiesExact(boolean base64) {
        byte[] awkward = Octets.of("\r\n\r\n--\r\n", Octets.sample(256), "\r\n\r\n");
        Body signalling = Mcdata.fdSignalling(Mcdata.Ids.random(), 0xa1, Mcdata.tlvE(0x7e, awkward));

        alice.call(Kind.FILE, team.bob())
                .part(base64 ? signalling.inBase64() : signalling)
                .dial();

        assertThat(bob.awaitCall().invite().body().part(Mcdata.SIGNALLING).octets())
                .isEqualTo(signalling.octets());
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void keepsBinaryPartsOfMsrpBodiesExact(boolean base64) {
        Communication session = session();
        Body payload = Mcdata.dataPayload(Octets.of("\r\n\r\n--\r\n", Octets.sample(256), "\r\n\r\n"));
        Body body = Body.multipart(Mcdata.sdsSignalling(Mcdata.Ids.random()), base64 ? payload.inBase64() : payload);

        session.sender().send(body);

        assertReceives(session.recipient(0), body);
    }

    @Test
    void timersFreeSessionsWhosePeersFallSilent() {
        Call neverConnects = alice.call(Kind.SDS_SESSION, team.bob()).dial();
        Call waiting = bob.awaitCall().accept();
        neverConnects.negotiate();
        Communication neverFinishes = Communication.establish(alice.call(Kind.STANDALONE_SDS, team.bob()), bob);
        neverFinishes.sender().send(neverFinishes.sender().chunks(sds, 400).subList(0, 1));

        neverFinishes.recipient(0).awaitAbort();
        for (Call call :
                List.of(waiting, neverFinishes.origin(), neverFinishes.legs().get(0))) {
            call.awaitBye();
            call.msrp().link().awaitClosed();
        }
        neverConnects.awaitBye();
    }

    private Communication session() {
        return Communication.establish(alice.call(Kind.SDS_SESSION, team.bob()), bob);
    }

    private static void assertReceives(MsrpEnd recipient, Body expected) {
        assertThat(recipient.awaitMessage().body().octets()).isEqualTo(expected.octets());
    }
}
