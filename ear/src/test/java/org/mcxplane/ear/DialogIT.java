package org.mcxplane.ear;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mcxplane.ear.harness.SystemTest;
import org.mcxplane.ear.peer.Body;
import org.mcxplane.ear.peer.Call;
import org.mcxplane.ear.peer.Kind;
import org.mcxplane.ear.peer.Mailbox;
import org.mcxplane.ear.peer.Mcdata;
import org.mcxplane.ear.peer.Octets;
import org.mcxplane.ear.peer.Peer;
import org.mcxplane.ear.peer.SipMessage;

/** The life of the SIP dialogs of a communication: what each INVITE says, CANCEL, BYE, re-INVITE and UPDATE. */
class DialogIT extends SystemTest {
    private Peer alice;
    private Peer bob;

    @BeforeEach
    void peers() {
        alice = registered(team.alice());
        bob = registered(team.bob());
    }

    private Communication session() {
        return Communication.establish(alice.call(Kind.SDS_SESSION, team.bob()), bob);
    }

    private static void assertCarriesData(Communication session) {
        Body sds = Mcdata.sds(Octets.of("still here"));
        session.sender().send(sds);
        assertThat(session.recipient(0).awaitMessage().body().octets()).isEqualTo(sds.octets());
    }

    @ParameterizedTest
    @EnumSource
    void tellsTheRecipientWhoCallsAndForWhat(Kind kind) {
        Communication communication = Communication.establish(alice.call(kind, team.fire()), bob);
        SipMessage invite = communication.legs().get(0).invite();
        SipMessage ok = communication.origin().awaitAnswer();
        String icsi = "+g.3gpp.icsi-ref=\"" + kind.icsi().replace(":", "%3A") + "\"";
        String tag = kind == Kind.FILE ? ";+g.3gpp.mcdata.fd;" : ";+g.3gpp.mcdata.sds;";

        assertThat(invite.header("To")).contains(team.bob().publicIdentity());
        assertThat(invite.header("P-Asserted-Identity")).contains(Peer.SERVICE_IDENTITY);
        assertThat(invite.header("P-Asserted-Service")).isEqualTo(kind.icsi());
        assertThat(invite.header("Referred-By")).contains(team.alice().publicIdentity());
        assertThat(String.join(",", invite.headers("Accept-Contact"))).contains(tag, icsi + ";require;explicit");
        assertThat(invite.header("Session-Expires")).isEqualTo("1800");
        assertThat(Stream.of("request-type", "mcdata-request-uri", "mcdata-calling-user-id", "mcdata-calling-group-id")
                        .map(name -> Mcdata.infoValue(invite.body(), name)))
                .containsExactly(
                        kind.requestType(team.fire()),
                        team.bob().id(),
                        team.alice().id(),
                        team.fire().id());
        assertThat(List.of(invite, ok))
                .allSatisfy(
                        message -> assertThat(message.header("Contact") + ";").contains(tag, icsi, ";isfocus;"));
        assertThat(ok.header("Session-Expires")).isEqualTo("1800;refresher=uac");
        assertThat(ok.header("Require")).isEqualTo("timer");
        assertThat(communication.origin().remoteSdp()).contains(kind == Kind.SDS_SESSION ? "a=sendrecv" : "a=recvonly");
    }

    @ParameterizedTest
    @CsvSource({"1048576, true", "1048577, false"})
    void makesAFileUpToTheAutoReceiveLimitAMandatoryDownload(long size, boolean mandatory) {
        Mcdata.Ids ids = Mcdata.Ids.random();
        byte[] metadata = Mcdata.tlvE(0x53, Octets.sample(256));
        alice.call(Kind.FILE, team.bob())
                .fileSize(size)
                .part(Mcdata.fdSignalling(ids, 0x91, metadata).inBase64())
                .dial();

        Call leg = bob.awaitCall();
        Body expected = Mcdata.fdSignalling(ids, 0x91, mandatory ? Octets.of(0xa1) : new byte[0], metadata);
        assertThat(leg.invite().body().part(Mcdata.SIGNALLING).octets()).isEqualTo(expected.octets());
        assertThat(leg.remoteAttribute("file-selector")).contains("name:\"plan.bin\"", "size:" + size);
    }

    @Test
    void theOriginatorsCancelCancelsEveryLeg() {
        Peer carol = registered(team.carol());
        Call origin = alice.call(Kind.SDS_SESSION, team.fire()).dial();
        List<Call> legs = List.of(ringing(bob), ringing(carol));

        assertThat(origin.cancel().status()).isEqualTo(200);

        assertThat(origin.awaitAnswer().status()).isEqualTo(487);
        legs.forEach(
                leg -> assertThat(leg.awaitRequest("CANCEL").header("Reason")).contains("the sender cancelled"));
    }

    @Test
    void aRecipientWhoseAcceptanceCrossesTheCancelGetsAckAndBye() {
        bob.leaveToTest("CANCEL");
        Call origin = alice.call(Kind.SDS_SESSION, team.bob()).dial();
        Call leg = ringing(bob);
        origin.cancel();

        SipMessage cancel = leg.awaitRequest("CANCEL");
        leg.answer(leg.ok());
        bob.send(bob.response(cancel, 200));

        assertThat(leg.awaitBye().header("Reason")).contains("the sender cancelled");
    }

    @Test
    void aRecipientWhoAcceptsBeforeAnyCancelCouldBeSentGetsAckAndBye() {
        Call origin = alice.call(Kind.SDS_SESSION, team.bob()).dial();
        Call leg = bob.awaitCall();
        origin.cancel();
        assertThat(origin.awaitAnswer().status()).isEqualTo(487);

        assertThat(leg.answer(leg.ok()).awaitBye().header("Reason")).contains("the sender cancelled");
    }

    @Test
    void aCancelThatRacesTheAnswerLeavesNoLegBehind() {
        // More rounds than a user may hold sessions, so a leg that was left behind would show.
        for (int round = 0; round < 20; round++) {
            Call origin = alice.call(Kind.SDS_SESSION, team.bob()).dial();
            Call leg = ringing(bob.leaveToTest("CANCEL"));
            bob.send(leg.ok());
            alice.send(cancelOf(origin.invite()));
            leg.awaitRequest("ACK");
            if (origin.awaitAnswer().status() == 200) {
                origin.hangUp();
            }
            assertThat(origin.awaitAnswer().status()).isIn(200, 487);
            leg.awaitBye();
        }
    }

    @Test
    void aRecipientWhoNeverAnswersIsCancelled() {
        Call origin = alice.call(Kind.SDS_SESSION, team.bob()).dial();
        Call leg = ringing(bob);
        assertThat(origin.awaitAnswer().status()).isEqualTo(408);
        assertThat(leg.awaitRequest("CANCEL").header("Reason")).contains("did not answer");
    }

    @Test
    void aStandaloneSdsIsTakenWhileItsRecipientIsStillRinging() {
        Call origin = alice.call(Kind.STANDALONE_SDS, team.bob()).dial();
        Call leg = ringing(bob);
        Body sds = Mcdata.sds(Octets.of("early"));
        origin.connect().msrp().send(sds);
        origin.hangUp();

        assertThat(leg.accept().msrp().awaitMessage().body().octets()).isEqualTo(sds.octets());
        assertThat(leg.awaitBye().header("Reason")).contains("cause=200", "transmission succeeded");
    }

    @Test
    void aSecondAnswerOfAForkIsHungUpAndTheFirstGoesOn() {
        Communication session = session();
        Call leg = session.legs().get(0);

        bob.send(leg.ok().set("To", "<" + team.bob().publicIdentity() + ">;tag=fork"));

        assertThat(leg.awaitRequest("BYE").header("To")).endsWith("tag=fork");
        alice.assertNoRequest("BYE", Duration.ofSeconds(1));
        assertCarriesData(session);
    }

    @Test
    void aMembersBrokenAnswerHarmsNoOther() {
        server.log().tolerate("OutgoingSipServletAckRequest");
        Peer carol = registered(team.carol());
        Communication session = Communication.establish(alice.call(Kind.SDS_SESSION, team.fire()), bob);
        Call broken = carol.awaitCall();

        carol.send(broken.ok().without("Contact").body(new Body("multipart/mixed", "?")));

        server.log().awaitLine(team.carol().id() + " is not reached");
        assertCarriesData(session);
    }

    @Test
    void anUnusableAnswerIsAcknowledgedAndHungUp() {
        Call origin = alice.call(Kind.SDS_SESSION, team.bob()).dial();
        Call leg = bob.awaitCall().changeSdp(sdp -> sdp.replace("a=path", "a=nopath"));
        assertThat(leg.answer(leg.ok()).awaitBye().header("Reason")).contains("cause=488", "no a=path");
        assertThat(origin.awaitAnswer().status()).isEqualTo(488);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aByeFromEitherSideEndsTheOtherWithAReason(boolean originatorLeaves) {
        Communication session = session();
        Call leaver = originatorLeaves ? session.origin() : session.legs().get(0);
        Call other = originatorLeaves ? session.legs().get(0) : session.origin();

        SipMessage bye = leaver.request("BYE").set("Reason", "SIP;cause=200;text=\"transmission succeeded\"");
        assertThat(leaver.exchange(bye).status()).isEqualTo(200);

        assertThat(other.awaitBye().header("Reason")).contains("cause=200", "no other participant is left");
        other.msrp().link().awaitClosed();
        assertThat(leaver.exchange(leaver.request("UPDATE")).status()).isEqualTo(481);
    }

    @ParameterizedTest
    @CsvSource({"INVITE, true", "INVITE, false", "UPDATE, true", "UPDATE, false"})
    void aRefreshFromEitherSideKeepsTheConnection(String method, boolean withOffer) {
        Communication session = session();
        for (Call call : List.of(session.origin(), session.legs().get(0))) {
            SipMessage request = call.request(method);
            SipMessage response = call.exchange(withOffer ? request.body(call.sdp()) : request);

            assertThat(response.status()).isEqualTo(200);
            if (withOffer || method.equals("INVITE")) {
                assertThat(response.body().text()).contains("a=path:" + call.remoteAttribute("path"));
            } else {
                assertThat(response.body().octets()).isEmpty();
            }
        }
        assertCarriesData(session);
    }

    @Test
    void aRecipientOnHoldGetsNoDataUntilItResumes() {
        Communication session = session();
        Call leg = session.legs().get(0);
        Body hold = new Body(Mcdata.SDP, leg.sdp().text().replace("a=sendrecv", "a=inactive"));
        assertThat(leg.exchange(leg.request("INVITE").body(hold)).body().text()).contains("a=inactive");

        session.sender().exchange(session.sender().chunk(Mcdata.sds(Octets.of("held"))));
        server.log().awaitLine("undelivered to <" + team.bob().id() + ">: .*does not receive");

        assertThat(leg.exchange(leg.request("UPDATE").body(leg.sdp())).body().text())
                .contains("a=sendrecv");
        assertCarriesData(session);
    }

    @Test
    void aRefusedOfferLeavesTheSessionAsItWas() {
        Communication session = session();
        Call origin = session.origin();
        SipMessage response =
                origin.exchange(origin.request("INVITE").body(new Body(Mcdata.SDP, "v=0\r\nnonsense\r\n")));
        assertThat(response.status()).isEqualTo(488);
        assertCarriesData(session);
    }

    @Test
    void aMissingAckEndsTheCommunication() {
        Call origin = alice.call(Kind.SDS_SESSION, team.bob()).dial();
        Call leg = bob.awaitCall().accept();
        SipMessage ok = alice.awaitResponse(origin.invite());
        assertThat(ok.status()).isEqualTo(200);

        await().atMost(Duration.ofSeconds(32).plus(Mailbox.PATIENCE))
                .until(() -> !alice.requests("BYE").isEmpty());
        leg.awaitBye();
    }

    /** Unlike {@link Call#cancel}, it can be sent without waiting for a provisional response. */
    private SipMessage cancelOf(SipMessage invite) {
        SipMessage cancel = alice.request("CANCEL", invite.requestUri());
        return cancel.set("Via", invite.header("Via")).set("Call-ID", invite.header("Call-ID"));
    }

    private static Call ringing(Peer peer) {
        Call leg = peer.awaitCall();
        peer.send(peer.response(leg.invite(), 180));
        return leg;
    }
}
