package org.mcxplane.ear;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mcxplane.ear.harness.Authority;
import org.mcxplane.ear.harness.Nodes;
import org.mcxplane.ear.harness.Team;
import org.mcxplane.ear.peer.Body;
import org.mcxplane.ear.peer.Call;
import org.mcxplane.ear.peer.Group;
import org.mcxplane.ear.peer.Kind;
import org.mcxplane.ear.peer.Mcdata;
import org.mcxplane.ear.peer.MsrpFrame;
import org.mcxplane.ear.peer.MsrpMessage;
import org.mcxplane.ear.peer.Octets;
import org.mcxplane.ear.peer.Peer;
import org.mcxplane.ear.peer.PreEstablished;
import org.mcxplane.ear.peer.SipMessage;

/** Participating and controlling functions on three nodes (TS 24.582 6.2 and 7.2). The tests that end a node come last. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class SeparateRolesIT {
    private static final int VOLUME_LIMIT = 1 << 20;
    private static final int CHUNK = 20_000;
    private static final byte[] DATA = Octets.sample(200_000);

    @RegisterExtension
    static final Nodes NODES = new Nodes(nodes -> nodes.controlling().set("communication.max-volume", VOLUME_LIMIT));

    private final Mcdata.Ids ids = Mcdata.Ids.random();
    private final Body sds = Mcdata.sds(ids, Octets.of("Engine 7 is on scene"));
    private final AcrossNodes across = new AcrossNodes(NODES);
    private Team team;
    private Peer alice;
    private Peer bob;

    @BeforeEach
    void register() {
        team = NODES.team();
        alice = NODES.affiliated("alice");
        bob = NODES.affiliated("bob");
    }

    static Stream<Arguments> cases() {
        return Stream.of(Kind.values())
                .flatMap(kind -> Stream.of(false, true)
                        .flatMap(group -> Stream.of("msrp", "msrps").map(scheme -> Arguments.of(kind, group, scheme))));
    }

    @ParameterizedTest(name = "{0}, to a group: {1}, over {2}")
    @MethodSource("cases")
    void carriesExactOctetsAlongThePathsOfBothParticipatingFunctions(Kind kind, boolean toGroup, String scheme) {
        Peer[] recipients = toGroup ? new Peer[] {bob, NODES.affiliated("carol")} : new Peer[] {bob};
        if (scheme.equals("msrps")) {
            Stream.concat(Stream.of(alice), Stream.of(recipients))
                    .forEach(peer ->
                            peer.withTls(Authority.TRUSTED.issue("127.0.0.1").identity()));
        }
        Call origin = alice.call(kind, toGroup ? team.fire() : team.bob());
        Body body = kind == Kind.FILE ? Mcdata.file(DATA) : Mcdata.sds(DATA);
        Communication call =
                Communication.establish(kind == Kind.FILE ? origin.fileSize(DATA.length) : origin, recipients);

        List<MsrpFrame> chunks = call.sender().chunks(body, CHUNK);
        chunks.forEach(chunk -> chunk.set("Success-Report", "yes"));
        call.sender().send(chunks);

        across.assertPath(origin, scheme, NODES.originating());
        for (int i = 0; i < recipients.length; i++) {
            Call leg = call.legs().get(i);
            across.assertPath(leg, scheme, i == 0 ? NODES.terminating() : NODES.originating());
            across.assertInvitation(leg.invite(), kind, recipients[i].user(), toGroup);
            MsrpMessage message = leg.msrp().awaitMessage();
            assertThat(message.body().octets()).isEqualTo(body.octets());
            assertThat(message.header("To-Path")).isEqualTo(leg.msrp().uri());
            assertThat(message.header("From-Path")).isEqualTo(leg.remoteAttribute("path"));
        }
        MsrpFrame report = call.sender().awaitReport();
        assertThat(report.status()).isEqualTo(200);
        assertThat(report.header("From-Path")).isEqualTo(origin.remoteAttribute("path"));
        if (kind == Kind.SDS_SESSION) {
            call.recipient(0).send(sds);
            assertThat(call.sender().awaitMessage().body().octets()).isEqualTo(sds.octets());
            call.legs().stream().skip(1).forEach(Call::hangUp);
        }
        origin.hangUp();
        assertThat(call.legs().get(0).awaitBye().header("Reason")).contains("cause=200");
        assertThat(alice.requests("MESSAGE")).isEmpty();
    }

    @Test
    void terminatingFunctionStoresADeferredFileAndTellsOfADecline() {
        Deferral wanted =
                Deferral.offer(alice, team.bob(), DATA).deferredBy(bob).storedFor(team.bob());
        assertThat(wanted.origin().awaitAnswer().warningCode()).isEqualTo(232);
        Deferral unwanted =
                Deferral.offer(alice, team.fire(), DATA).deferredBy(bob).storedFor(team.bob());

        bob.exchange(bob.registration(0));
        wanted.deliveredTo(bob.register(), team.alice());
        bob.awaitCall().refuse(480, "110 user declined the call invitation");

        unwanted.toldRejectedTo(alice, team.bob());
    }

    @Test
    void storingNodeLearnsThatNoClientOfTheSenderTookItsRejection() {
        Deferral.offer(alice, team.bob(), DATA).deferredBy(bob).storedFor(team.bob());
        alice.leaveToTest("MESSAGE");

        bob.exchange(bob.registration(0));
        bob.register().awaitCall().refuse(480, "110 user declined the call invitation");
        alice.send(alice.response(alice.awaitRequest("MESSAGE"), 486));

        NODES.terminating().log().awaitLine("did not reach " + team.alice().id() + ": its MESSAGE ended with 480");
    }

    @Test
    void nodeRefusesItsOwnRequestToAClient() throws IOException {
        String warning = new PeerNode(NODES, alice)
                .warningFor(
                        team.bob(),
                        ";isfocus",
                        invite -> invite.set("From", "<" + NODES.terminating().identity() + ">;tag=own")
                                .set("To", "<" + team.bob().publicIdentity() + ">"));

        assertThat(warning).contains("has come back");
    }

    @Test
    void requestThatRunsOutOfHopsBetweenTheFunctionsIsRefused() {
        Call call = alice.call(Kind.SDS_SESSION, team.bob());
        call.invite().set("Max-Forwards", "3");

        assertRefused(call, 480, 0);
        assertThat(call.awaitAnswer().header("Warning")).contains("483");
    }

    @Test
    void originatingFunctionRelaysTheControllingFunctions403() {
        Communication call = Communication.establish(alice.call(Kind.SDS_SESSION, team.small()), bob);

        MsrpFrame answer = call.sender().exchange(call.sender().chunk(Mcdata.sds(new byte[Team.SMALL_SDS + 1])));
        call.sender().send(sds);

        assertThat(answer.status()).isEqualTo(403);
        assertThat(call.recipient(0).awaitMessage().body().octets()).isEqualTo(sds.octets());
    }

    @Test
    void originatingFunctionHoldsItsUserToMaxData1To1() {
        Peer frank = NODES.registered("frank");
        Communication call = Communication.establish(frank.call(Kind.STANDALONE_SDS, team.bob()), bob);

        MsrpFrame answer = call.sender().exchange(call.sender().chunk(Mcdata.sds(new byte[Team.FRANKS_REQUEST + 1])));

        assertThat(answer.status()).isEqualTo(403);
        assertRefused(frank.call(Kind.FILE, team.bob()).fileSize(Team.FRANKS_REQUEST + 1), 403, 202);
    }

    @Test
    void clientsErrorReachesTheOriginatorAsAFailureReport() {
        Communication call = Communication.establish(alice.call(Kind.SDS_SESSION, team.bob()), bob);
        call.recipient(0).answerWith(415);

        String messageId = call.sender().send(sds);

        MsrpFrame report = call.sender().awaitReport();
        assertThat(report.header("Message-ID")).isEqualTo(messageId);
        assertThat(report.header("Status"))
                .startsWith("000 415")
                .contains(team.bob().id());
    }

    @Test
    void eachFunctionsRefusalReachesTheCaller() {
        NODES.registered("grace");
        Call unknown = NODES.peer("frank", NODES.originating().sip()).call(Kind.SDS_SESSION, team.bob());
        unknown.invite().set("P-Asserted-Identity", "<" + team.frank().publicIdentity() + ">");
        assertRefused(unknown, 404, 141);
        assertRefused(NODES.registered("erin").call(Kind.SDS_SESSION, team.fire()), 403, 116);
        assertRefused(alice.call(Kind.SDS_SESSION, team.group("nobody")), 403, 120);
        assertRefused(alice.call(Kind.SDS_SESSION, team.user("grace")), 403, 230);
        assertRefused(alice.call(Kind.SDS_SESSION, team.carol()), 404, 0);
        Call abroad = alice.call(Kind.SDS_SESSION, team.fire());
        abroad.part(Mcdata.info("<request-type>group-sds-session</request-type>"
                + Mcdata.uriElement("mcdata-request-uri", "sip:fire@abroad.example")));
        assertRefused(abroad, 404, 142);
    }

    @Test
    void recipientsWarningReachesTheCaller() {
        Call origin = alice.call(Kind.FILE, team.bob()).dial();

        bob.awaitCall().refuse(480, "110 user declined the call invitation");

        assertThat(List.of(origin.awaitAnswer().status(), origin.awaitAnswer().warningCode()))
                .containsExactly(480, 110);
    }

    private static void assertRefused(Call call, int status, int warning) {
        SipMessage answer = call.dial().awaitAnswer();
        assertThat(List.of(answer.status(), answer.warningCode()))
                .as("%s", answer)
                .containsExactly(status, warning);
    }

    @Test
    void clientCannotPoseAsAFunction() {
        for (Peer erin : List.of(
                NODES.registered("erin"),
                NODES.peer("erin", NODES.controlling().sip()),
                NODES.peer("erin", NODES.terminating().sip()))) {
            Call forged = erin.call(Kind.SDS_SESSION, team.bob());
            forged.withoutPart(Mcdata.RESOURCE_LISTS)
                    .part(Mcdata.info("<request-type>one-to-one-sds-session</request-type>"
                            + Mcdata.uriElement("mcdata-request-uri", team.bob().id())
                            + Mcdata.uriElement(
                                    "mcdata-calling-user-id", team.alice().id())));
            forged.invite()
                    .set("Contact", forged.invite().header("Contact") + ";isfocus")
                    .add("Via", "SIP/2.0/TCP " + NODES.originating().host() + ";branch=z9hG4bKforged")
                    .set("P-Asserted-Identity", "<" + NODES.controlling().identity() + ">");

            assertRefused(forged, 403, 0);
        }
        assertThat(bob.requests("INVITE")).isEmpty();
    }

    @Test
    void preEstablishedSessionsGetTheControllingFunctionsPathForEachCommunication() {
        List<PreEstablished> ends = List.of(new PreEstablished(alice).setUp(), new PreEstablished(bob).setUp());
        Set<String> paths = new HashSet<>();
        for (int round = 0; round < 2; round++) {
            PreEstablished from = ends.get(round);
            PreEstablished to = ends.get(1 - round);
            from.start(Kind.STANDALONE_SDS, round == 0 ? team.bob() : team.fire());
            to.told("establish-request");
            from.told("establish-success");
            to.msrp().open().bind();
            from.msrp().open().send(sds);

            assertThat(to.msrp().awaitMessage().body().octets()).isEqualTo(sds.octets());
            for (PreEstablished end : ends) {
                assertThat(end.msrp().remotePath())
                        .startsWith(end.call().remoteAttribute("path") + " msrp://"
                                + NODES.controlling().host());
                paths.add(end.msrp().remotePath());
            }
            from.leave();
            assertThat(to.told("terminate-request").header("Reason")).contains("cause=200");
            ends.forEach(end -> end.msrp().link().close());
        }
        assertThat(paths).hasSize(4);
    }

    @Test
    void cancelReachesTheRecipient() {
        Call origin = alice.call(Kind.SDS_SESSION, team.bob()).dial();
        Call ringing = bob.awaitCall();
        bob.send(bob.response(ringing.invite(), 180));

        origin.cancel();

        assertThat(origin.awaitAnswer().status()).isEqualTo(487);
        assertThat(ringing.awaitRequest("CANCEL").header("Reason")).contains("the sender cancelled");
    }

    @Test
    void reInviteStaysOnItsLegAndKeepsThePath() {
        Communication call = Communication.establish(alice.call(Kind.SDS_SESSION, team.bob()), bob);

        for (Call leg : List.of(call.origin(), call.legs().get(0))) {
            SipMessage answer = leg.exchange(leg.request("INVITE").body(leg.sdp()));
            assertThat(answer.body().text()).contains("a=path:" + leg.remoteAttribute("path") + "\r\n");
            assertThat(answer.header("Session-Expires")).isNotNull();
        }

        call.sender().send(sds);
        assertThat(call.recipient(0).awaitMessage().body().octets()).isEqualTo(sds.octets());
        assertThat(bob.requests("INVITE")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void notificationTravelsThroughTheControllingFunction(boolean toGroup) {
        Group group = toGroup ? team.fire() : null;
        Communication call =
                Communication.establish(alice.call(Kind.STANDALONE_SDS, toGroup ? group : team.bob()), bob);
        call.sender().send(sds);
        call.recipient(0).awaitMessage();
        Body delivered = Mcdata.sdsNotification(Mcdata.SDS_DELIVERED, ids);
        Body unknown = Mcdata.sdsNotification(Mcdata.SDS_DELIVERED, Mcdata.Ids.random());

        SipMessage refused = bob.exchange(bob.disposition(Kind.STANDALONE_SDS, team.alice(), group, unknown));
        SipMessage accepted = bob.exchange(bob.disposition(Kind.STANDALONE_SDS, team.alice(), group, delivered));

        assertThat(List.of(refused.status(), refused.warningCode(), accepted.status()))
                .containsExactly(403, 216, 202);
        Body notice = alice.awaitRequest("MESSAGE").body();
        assertThat(notice.part(Mcdata.SIGNALLING).octets()).isEqualTo(delivered.octets());
        assertThat(Mcdata.infoValue(notice, "mcdata-calling-user-id"))
                .isEqualTo(team.bob().id());
    }

    @Test
    void nodeWithBothRolesControlsForItsOwnUserAndReachesAnotherNodes() {
        Peer erin = NODES.registered("erin");
        Communication call = Communication.establish(erin.call(Kind.SDS_SESSION, team.alice()), alice);
        Body asking = Body.multipart(Mcdata.sdsSignalling(ids, 0x81), Mcdata.dataPayload(DATA));
        Body delivered = Mcdata.sdsNotification(Mcdata.SDS_DELIVERED, ids);

        call.recipient(0).send(asking);

        assertThat(call.sender().awaitMessage().body().octets()).isEqualTo(asking.octets());
        assertThat(call.origin().remoteAttribute("path")).doesNotContain(" ");
        assertThat(call.legs().get(0).remoteAttribute("path"))
                .contains(" msrp://" + NODES.terminating().host());
        // The function that controls alice's own requests does not know this message.
        SipMessage answer = erin.exchange(erin.disposition(Kind.SDS_SESSION, team.alice(), null, delivered));
        assertThat(answer.status()).isEqualTo(202);
        assertThat(alice.awaitRequest("MESSAGE").body().part(Mcdata.SIGNALLING).octets())
                .isEqualTo(delivered.octets());
    }

    @Test
    void terminatingFunctionRefusesAPeerThatIsNoFocusOrCallsAnUnaffiliatedUser() throws IOException {
        NODES.registered("erin");

        assertThat(new PeerNode(NODES, alice).warningFor(team.bob(), "", invite -> {}))
                .contains("\"104 ");
        assertThat(new PeerNode(NODES, alice).warningFor(team.erin(), ";isfocus", invite -> {}))
                .contains("\"120 ");
        NODES.controlling()
                .log()
                .awaitLine(team.erin().id() + " is no longer affiliated to "
                        + team.fire().id());
    }

    @Test
    void senderWhoHasLeftIsToldOfALossByMessage() {
        Call origin = alice.call(Kind.STANDALONE_SDS, team.bob()).dial().connect();
        origin.msrp().send(sds);
        origin.hangUp();

        bob.awaitCall().refuse(486);

        Body notice = alice.awaitRequest("MESSAGE").body();
        assertThat(notice.part(Mcdata.SIGNALLING).octets())
                .startsWith(5, Mcdata.SDS_UNDELIVERED)
                .containsSequence(ids.octets());
        assertThat(Mcdata.infoValue(notice, "mcdata-calling-user-id"))
                .isEqualTo(team.bob().id());
    }

    @Test
    void memberWhoLogsOnJoinsTheSessionAndOneWhoLogsOffIsReleasedAndNoLongerInvited() {
        Communication session = Communication.establish(alice.call(Kind.SDS_SESSION, team.fire()), bob);
        Peer dave = NODES.registered("dave");
        Call late = dave.awaitCall().accept();
        bob.exchange(bob.registration(0));
        assertThat(session.legs().get(0).awaitBye().header("Reason")).contains("no longer affiliated");
        Body sds = Mcdata.sds(Octets.sample(10));
        session.sender().send(sds);
        assertThat(late.msrp().awaitMessage().body().octets()).isEqualTo(sds.octets());
        dave.exchange(dave.registration(0));
        late.awaitBye();

        assertRefused(alice.call(Kind.SDS_SESSION, team.fire()), 403, 198);
    }

    @Test
    void volumeLimitReleasesEveryoneWithItsReason() {
        Communication call = Communication.establish(alice.call(Kind.SDS_SESSION, team.bob()), bob);
        Body large = Mcdata.sds(Octets.sample(VOLUME_LIMIT * 2 / 3));
        call.sender().send(large);

        MsrpFrame answer = call.sender().offer(call.sender().chunks(large, CHUNK));

        assertThat(answer.status()).isEqualTo(403);
        assertThat(call.recipient(0).awaitMessage().body().octets()).isEqualTo(large.octets());
        assertReleased(call, "data volume limit");
    }

    private static void assertReleased(Communication call, String text) {
        for (Call leg : List.of(call.origin(), call.legs().get(0))) {
            assertThat(leg.awaitBye().header("Reason").replace("; ", ";"))
                    .isEqualTo("SIP;cause=200;text=\"" + text + '"');
        }
    }

    /** Half of a file has reached bob. */
    private Communication midFile() {
        Communication call =
                Communication.establish(alice.call(Kind.FILE, team.bob()).fileSize(DATA.length), bob);
        call.sender().send(call.sender().chunks(Mcdata.file(DATA), CHUNK).subList(0, 5));
        call.recipient(0).awaitChunk();
        return call;
    }

    @Test
    @Order(Order.DEFAULT + 1)
    void killingTheOriginatingNodeClosesOnTheSenderAndAbortsTheFile() {
        Communication call = midFile();

        NODES.originating().kill();

        call.sender().link().awaitClosed();
        assertAborted(call.legs().get(0));
    }

    @Test
    @Order(Order.DEFAULT + 2)
    void killingTheTerminatingNodeTellsTheSenderWhoLacksTheFile() {
        Communication call = midFile();

        NODES.terminating().kill();

        assertThat(call.sender().awaitReport().header("Status"))
                .startsWith("000 408")
                .contains(team.bob().id());
        assertThat(call.origin().awaitBye().header("Reason")).contains("cause=480");
    }

    @Test
    @Order(Order.DEFAULT + 3)
    void killingTheControllingNodeTellsTheSenderAndItsSuccessorLearnsAffiliationsAndKeepsATimeLimit()
            throws IOException {
        Deferral stored =
                Deferral.offer(alice, team.bob(), DATA).deferredBy(bob).storedFor(team.bob());
        bob.exchange(bob.registration(0));
        stored.deliveredTo(bob.register(), team.alice());
        Communication call = midFile();

        NODES.controlling().kill();

        assertThat(call.origin().awaitBye().header("Reason")).contains("cause=480");
        assertAborted(call.legs().get(0));
        // Its successor is for ever learning, and has a time limit.
        NODES.controlling().set("routes.check-interval", "1d").set("communication.max-time", "10s");
        NODES.start();
        List.of(alice, bob).forEach(NODES::awaitAffiliations);
        assertRefused(alice.call(Kind.STANDALONE_SDS, team.fire()), 480, 0);
        Body completed =
                Mcdata.fdNotification(Mcdata.FD_COMPLETED, stored.origin().fileIds());
        assertThat(bob.exchange(bob.disposition(Kind.FILE, team.alice(), null, completed))
                        .status())
                .isEqualTo(202);
        alice.await(
                "FD COMPLETED",
                message -> "MESSAGE".equals(message.method())
                        && Arrays.equals(message.body().part(Mcdata.SIGNALLING).octets(), completed.octets()));
        Call unanswered = alice.call(Kind.SDS_SESSION, team.bob()).dial();
        bob.send(bob.response(bob.awaitCall().invite(), 180));
        assertReleased(Communication.establish(alice.call(Kind.SDS_SESSION, team.bob()), bob), "time limit expiry");
        assertThat(unanswered.awaitAnswer().status()).isEqualTo(480);
        assertThat(unanswered.awaitAnswer().header("Warning")).contains("time limit expiry");
    }

    private static void assertAborted(Call leg) {
        leg.msrp().awaitAbort();
        assertThat(leg.awaitBye().header("Reason")).contains("cause=480");
        leg.msrp().link().awaitClosed();
        assertThat(leg.msrp().completeMessages()).isEmpty();
    }
}
