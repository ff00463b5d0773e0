package org.mcxplane.ear;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.mcxplane.ear.harness.SystemTest;
import org.mcxplane.ear.peer.Body;
import org.mcxplane.ear.peer.Call;
import org.mcxplane.ear.peer.Kind;
import org.mcxplane.ear.peer.Mailbox;
import org.mcxplane.ear.peer.Mcdata;
import org.mcxplane.ear.peer.MsrpFrame;
import org.mcxplane.ear.peer.MsrpMessage;
import org.mcxplane.ear.peer.Octets;
import org.mcxplane.ear.peer.Peer;
import org.mcxplane.ear.peer.SipMessage;
import org.mcxplane.ear.peer.User;

/** What the server acknowledged is delivered, or the sender is told; and a slow recipient holds nobody up. */
class LossIT extends SystemTest {
    /** Twice what a communication may hold in memory. */
    private static final Body LARGE_FILE = Mcdata.file(Octets.sample(8 << 20));

    private static final Body FILE = Mcdata.file(Octets.sample(1 << 20));
    private static final int CHUNK = 64 << 10;

    private final Mcdata.Ids ids = Mcdata.Ids.random();
    private final Body sds = Mcdata.sds(ids, Octets.sample(300));
    private Peer alice;
    private Peer bob;
    private Peer carol;

    @BeforeEach
    void register() {
        alice = registered(team.alice());
        bob = registered(team.bob());
        carol = registered(team.carol());
    }

    @Test
    void memberWhoAnswersThreeSecondsAfterTheSendersByeStillGetsTheSds() throws InterruptedException {
        Communication early = Communication.establish(alice.call(Kind.STANDALONE_SDS, team.fire()), bob);
        early.sender().send(sds);
        early.origin().hangUp();

        Thread.sleep(3000);
        Call late = carol.awaitCall().accept();

        assertThat(late.msrp().awaitMessage().body().octets()).isEqualTo(sds.octets());
        assertThat(early.recipient(0).awaitMessage().body().octets()).isEqualTo(sds.octets());
        late.awaitBye();
        assertThat(alice.requests("MESSAGE")).isEmpty();
    }

    @Test
    void onlyRecipientWhoAnswersAfterTheSendersByeStillGetsTheSds() {
        Call origin = alice.call(Kind.STANDALONE_SDS, team.bob()).dial().connect();
        origin.msrp().send(sds);
        origin.hangUp();

        assertThat(bob.awaitCall().accept().msrp().awaitMessage().body().octets())
                .isEqualTo(sds.octets());
    }

    @Test
    void memberWhoNeverAnswersIsReportedToTheSenderAfterItsBye() {
        Communication communication = Communication.establish(alice.call(Kind.STANDALONE_SDS, team.fire()), bob);
        Call ringing = carol.awaitCall();
        carol.send(carol.response(ringing.invite(), 180));
        communication.sender().send(sds);
        communication.origin().hangUp();

        assertDisposition(Mcdata.sdsNotification(Mcdata.SDS_UNDELIVERED, ids), team.carol());
        ringing.awaitRequest("CANCEL");
        assertThat(communication.recipient(0).awaitMessage().body().octets()).isEqualTo(sds.octets());
        server.log().awaitLine("undelivered to <" + team.carol().id());
    }

    @Test
    void membersWhoSayNothingAtAllOrNeverConnectAreReportedToo() {
        Peer dave = registered(team.dave());
        Communication communication = Communication.establish(alice.call(Kind.STANDALONE_SDS, team.fire()), bob);
        Call unconnected = dave.awaitCall();
        unconnected.answer(unconnected.ok());
        communication.sender().send(sds);
        communication.origin().hangUp();

        List<SipMessage> notices = List.of(alice.awaitRequest("MESSAGE"), alice.awaitRequest("MESSAGE"));

        assertThat(notices)
                .map(notice -> Mcdata.infoValue(notice.body(), "mcdata-calling-user-id"))
                .containsExactlyInAnyOrder(team.carol().id(), team.dave().id());
        unconnected.awaitBye();
    }

    @Test
    void memberWhoseDeviceIsGoneIsReported() {
        carol.close();
        Communication communication = Communication.establish(alice.call(Kind.STANDALONE_SDS, team.fire()), bob);

        String messageId = communication.sender().send(sds);

        assertFailureReport(communication.sender().awaitReport(), messageId, team.carol());
    }

    @Test
    void memberWhoDeclinesAFileAfterTheSendersByeIsReportedAsRejecting() {
        Communication file = Communication.establish(fileCall(FILE), bob);
        file.sender().send(FILE);
        file.origin().hangUp();

        carol.awaitCall().refuse(480, "110 user declined the call invitation");

        assertDisposition(
                Mcdata.fdNotification(Mcdata.FD_REJECTED, file.origin().fileIds()), team.carol());
    }

    @Test
    void memberWhoRefusesTheSendIsReported() {
        Communication session = Communication.establish(alice.call(Kind.SDS_SESSION, team.fire()), bob, carol);
        session.recipient(1).answerWith(415);

        String messageId = session.sender().send(sds);

        assertFailureReport(session.sender().awaitReport(), messageId, team.carol());
        assertThat(session.recipient(0).awaitMessage().body().octets()).isEqualTo(sds.octets());
    }

    @Test
    void whenAMemberDropsMidFileTheOthersGetItWholeAndTheSenderIsToldWho() {
        Communication file = Communication.establish(fileCall(FILE), bob, carol, registered(team.dave()));
        List<MsrpFrame> chunks = file.sender().chunks(FILE, CHUNK);
        int last = chunks.size() - 1;

        file.sender().send(chunks.subList(0, 4));
        file.recipient(1).awaitChunk();
        file.recipient(1).link().drop();
        file.legs().get(1).awaitBye();
        file.sender().send(chunks.subList(4, last));
        assertThat(file.sender().reports())
                .as("a REPORT before the last chunk would make the sender abort")
                .isEmpty();
        String messageId = file.sender().send(chunks.subList(last, last + 1));

        assertFailureReport(file.sender().awaitReport(), messageId, team.carol());
        assertThat(file.recipient(0).awaitMessage().body().octets()).isEqualTo(FILE.octets());
        assertThat(file.recipient(2).awaitMessage().body().octets()).isEqualTo(FILE.octets());
    }

    @Test
    void memberWhoStopsReadingDelaysNobodyAndCatchesUpLater() {
        Communication file = Communication.establish(fileCall(LARGE_FILE), bob, carol);
        file.recipient(1).link().stopReading();

        file.sender().send(file.sender().chunks(LARGE_FILE, 1 << 20));
        MsrpMessage bobs = file.recipient(0).awaitMessage();
        assertThat(file.recipient(1).completeMessages()).isEmpty();
        assertThat(server.spool()).as("what carol has yet to read is on disk").isNotEmptyDirectory();
        file.recipient(1).link().resumeReading();

        assertThat(Arrays.mismatch(bobs.body().octets(), LARGE_FILE.octets())).isEqualTo(-1);
        assertThat(Arrays.mismatch(file.recipient(1).awaitMessage().body().octets(), LARGE_FILE.octets()))
                .isEqualTo(-1);
        assertThat(file.sender().reports()).isEmpty();
        await().atMost(Mailbox.PATIENCE)
                .untilAsserted(() -> assertThat(server.spool()).isEmptyDirectory());
    }

    @Test
    void memberWhoNeverReadsAgainIsReleasedAndReported() {
        Communication file = Communication.establish(fileCall(FILE), bob, carol);
        file.recipient(1).link().stopReading();

        String messageId = file.sender().send(FILE);

        assertThat(file.recipient(0).awaitMessage().body().octets()).isEqualTo(FILE.octets());
        assertFailureReport(file.sender().awaitReport(), messageId, team.carol());
        file.legs().get(1).awaitBye();
        file.recipient(1).link().resumeReading();
        file.recipient(1).link().awaitClosed();
        assertThat(file.recipient(1).completeMessages()).isEmpty();
    }

    @Test
    void senderIsStoppedWhenNoRecipientIsLeft() {
        Communication file =
                Communication.establish(alice.call(Kind.FILE, team.bob()).fileSize(FILE.octets().length), bob);
        String messageId = file.sender().send(file.sender().chunks(FILE, CHUNK).subList(0, 2));

        file.recipient(0).link().drop();

        assertFailureReport(file.sender().awaitReport(), messageId, team.bob());
        file.origin().awaitBye();
    }

    @Test
    void recipientsSeeAnAbortWhenTheSenderDropsMidFile() {
        Communication file = Communication.establish(fileCall(FILE), bob, carol);
        file.sender().send(file.sender().chunks(FILE, CHUNK).subList(0, 2));
        file.legs().forEach(leg -> leg.msrp().awaitChunk());

        file.sender().link().drop();

        for (Call leg : file.legs()) {
            leg.msrp().awaitAbort();
            leg.awaitBye();
            assertThat(leg.msrp().completeMessages()).isEmpty();
        }
    }

    @Test
    void sendsOneSuccessReportWhenEveryRecipientHasConfirmed() {
        Communication session = Communication.establish(alice.call(Kind.SDS_SESSION, team.fire()), bob, carol);
        session.recipient(1).withholdReports();
        String messageId =
                session.sender().send(List.of(session.sender().chunk(sds).set("Success-Report", "yes")));
        session.recipient(0).awaitMessage();
        MsrpMessage carols = session.recipient(1).awaitMessage();

        // Bob's message follows his REPORT on one connection, so the server has read that REPORT by then.
        session.recipient(0).send(Mcdata.sds(Octets.of("marker")));
        session.sender().awaitMessage();
        assertThat(session.sender().reports()).isEmpty();
        session.recipient(1).report(carols, "200 OK");

        MsrpFrame report = session.sender().awaitReport();
        assertThat(report.header("Message-ID")).isEqualTo(messageId);
        assertThat(report.header("Byte-Range")).isEqualTo("1-%1$s/%1$s".formatted(sds.octets().length));
        assertThat(report.header("Status")).startsWith("000 200");
        session.origin().hangUp();
        session.sender().link().awaitClosed();
        assertThat(session.sender().reports()).isEmpty();
    }

    @Test
    void sendsNoSuccessReportWhenOneRecipientFailed() {
        Communication communication = Communication.establish(alice.call(Kind.STANDALONE_SDS, team.fire()), bob);
        carol.awaitCall().refuse(486);

        String messageId = communication
                .sender()
                .send(List.of(communication.sender().chunk(sds).set("Success-Report", "yes")));

        assertFailureReport(communication.sender().awaitReport(), messageId, team.carol());
        communication.origin().awaitBye();
        communication.sender().link().awaitClosed();
        assertThat(communication.sender().reports()).isEmpty();
    }

    @Test
    void senderWhoWantsNoFailureReportIsToldBySip() {
        Communication communication = Communication.establish(alice.call(Kind.STANDALONE_SDS, team.fire()), bob);
        carol.awaitCall().refuse(486);

        communication.sender().write(communication.sender().chunk(sds).set("Failure-Report", "no"));

        assertDisposition(Mcdata.sdsNotification(Mcdata.SDS_UNDELIVERED, ids), team.carol());
        assertThat(communication.sender().reports()).isEmpty();
        assertThat(communication.sender().responses()).isEmpty();
    }

    private Call fileCall(Body file) {
        return alice.call(Kind.FILE, team.fire()).fileSize(file.octets().length);
    }

    private static void assertFailureReport(MsrpFrame report, String messageId, User lost) {
        assertThat(report.header("Message-ID")).isEqualTo(messageId);
        assertThat(report.header("Status")).matches("000 4\\d\\d undelivered to <" + lost.id() + ">: .+");
    }

    /** The notification equals the expected one but for its time, in octets 2 to 6, and names who was lost. */
    private void assertDisposition(Body expected, User lost) {
        Body notice = alice.awaitRequest("MESSAGE").body();
        byte[] octets = notice.part(Mcdata.SIGNALLING).octets();
        System.arraycopy(expected.octets(), 2, octets, 2, 5);

        assertThat(octets).isEqualTo(Octets.of(expected.octets(), Mcdata.senderIe(lost)));
        assertThat(Mcdata.infoValue(notice, "mcdata-calling-user-id")).isEqualTo(lost.id());
        assertThat(Mcdata.infoValue(notice, "mcdata-calling-group-id"))
                .isEqualTo(team.fire().id());
    }
}
