package org.mcxplane.ear;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mcxplane.ear.harness.SystemTest;
import org.mcxplane.ear.harness.Team;
import org.mcxplane.ear.peer.Body;
import org.mcxplane.ear.peer.Call;
import org.mcxplane.ear.peer.Kind;
import org.mcxplane.ear.peer.Mcdata;
import org.mcxplane.ear.peer.Octets;
import org.mcxplane.ear.peer.Peer;
import org.mcxplane.ear.peer.SipMessage;
import org.mcxplane.ear.peer.Target;

/** Each refusal of an INVITE has its status and its Warning code (TS 24.282 4.9), and invites nobody. */
class RefusalsIT extends SystemTest {
    private Peer alice;
    private Peer bob;

    @BeforeEach
    void peers() {
        alice = registered(team.alice());
        bob = registered(team.bob());
    }

    private SipMessage assertRefused(Call call, int status, int warning) {
        SipMessage response = assertAnswer(call.dial(), status, warning);
        assertThat(bob.requests("INVITE")).isEmpty();
        return response;
    }

    private static SipMessage assertAnswer(Call call, int status, int warning) {
        SipMessage response = call.awaitAnswer();
        assertThat(List.of(response.status(), response.warningCode()))
                .as("%s", response)
                .containsExactly(status, warning);
        return response;
    }

    private Call toBob(Kind kind) {
        return alice.call(kind, team.bob());
    }

    @ParameterizedTest
    @CsvSource({
        "dave, STANDALONE_SDS, bob, 1, 403, 200",
        "dave, FILE, bob, 1, 403, 200",
        "dave, SDS_SESSION, bob, 1, 403, 221",
        "carol, SDS_SESSION, dave, 1, 403, 221",
        "dave, STANDALONE_SDS, #fire, 1, 403, 201",
        "dave, SDS_SESSION, #fire, 1, 403, 222",
        "erin, STANDALONE_SDS, #fire, 1, 403, 116",
        "carol, STANDALONE_SDS, #nothing, 1, 404, 113",
        "carol, STANDALONE_SDS, nobody, 1, 404, 0",
        "carol, STANDALONE_SDS, erin, 1, 404, 0",
        "frank, FILE, bob, 601, 403, 202",
        "carol, FILE, #small, 701, 403, 208",
        "carol, FILE, #fire, 2147483649, 403, 208",
        "alice, FILE, #small, 2001, 403, 219",
        "grace, FILE, carol, 2147483649, 403, 220",
        "grace, STANDALONE_SDS, bob, 1, 403, 229",
        "erin, STANDALONE_SDS, grace, 1, 403, 230",
        "alice, STANDALONE_SDS, #disabled, 1, 403, 115",
        "alice, STANDALONE_SDS, #preconfigured, 1, 403, 167",
        "alice, STANDALONE_SDS, #closed, 1, 403, 206",
        "alice, FILE, #closed, 1, 403, 213",
        "alice, STANDALONE_SDS, #voice, 1, 488, 207",
        "alice, FILE, #voice, 1, 488, 214",
        "alice, STANDALONE_SDS, #optional, 1, 403, 120"
    })
    void holdsEachUserToTheDirectory(String sender, Kind kind, String to, long size, int status, int warning) {
        Target target = to.startsWith("#") ? team.group(to.substring(1)) : team.user(to);
        Call call = registered(team.user(sender)).call(kind, target);
        assertRefused(kind == Kind.FILE ? call.fileSize(size) : call, status, warning);
    }

    @Test
    void takesAFileOfExactlyTheLimit() {
        Call origin =
                alice.call(Kind.FILE, team.small()).fileSize(Team.SMALL_FILE).dial();
        bob.awaitCall().accept();
        assertAnswer(origin, 200, 0);
    }

    @Test
    void refusesASenderWithoutABinding() {
        assertRefused(peer(team.carol(), Peer.Transport.TCP).call(Kind.STANDALONE_SDS, team.bob()), 404, 141);
    }

    @Test
    void refusesAGroupOfWhichNobodyElseIsAffiliated() {
        bob.exchange(bob.registration(0));
        assertRefused(alice.call(Kind.STANDALONE_SDS, team.fire()), 403, 198);
    }

    @Test
    void believesTheAssertedIdentityOverFromAndOverMcdataInfo() {
        registered(team.dave());
        Call call = toBob(Kind.STANDALONE_SDS)
                .part(Mcdata.info("<request-type>one-to-one-sds</request-type>"
                        + Mcdata.uriElement(
                                "mcdata-calling-user-id", team.alice().id())));
        call.invite()
                .set(
                        "P-Asserted-Identity",
                        "<tel:+15550100>, \"D\" <" + team.dave().publicIdentity() + ";user=ip>");
        assertRefused(call, 403, 200);
    }

    @Test
    void refusesARequestThatLacksAPart() {
        assertRefused(toBob(Kind.STANDALONE_SDS).withoutPart(Mcdata.INFO), 403, 199);
        assertRefused(toBob(Kind.FILE).withoutPart(Mcdata.SIGNALLING), 403, 199);
        assertRefused(toBob(Kind.STANDALONE_SDS).withoutPart(Mcdata.RESOURCE_LISTS), 403, 204);
        assertRefused(toBob(Kind.FILE).part(Mcdata.resourceList(team.bob(), team.carol())), 403, 205);
    }

    @Test
    void refusesARequestForAnotherService() {
        Call untagged = toBob(Kind.STANDALONE_SDS);
        untagged.invite().without("Accept-Contact");
        assertRefused(untagged, 403, 0);
        assertRefused(toBob(Kind.FILE).part(Mcdata.info("<request-type>one-to-one-sds</request-type>")), 403, 0);
        assertRefused(toBob(Kind.FILE).part(Mcdata.info("<request-type>telepathy</request-type>")), 403, 0);
    }

    @Test
    void refusesAnExtensionThatItLacks() {
        Call call = toBob(Kind.STANDALONE_SDS);
        call.invite().set("Require", "timer, precondition");
        assertThat(assertRefused(call, 420, 0).header("Unsupported")).isEqualTo("precondition");
    }

    @ParameterizedTest
    @CsvSource({
        "TCP/MSRP, TCP/TLS/MSRP, expected msrps:",
        "a=path, a=nopath, no a=path",
        "m=message, m=audio, no MSRP stream",
        "a=sendonly, a=recvonly, does not send",
        "v=0, garbage, v=0"
    })
    void refusesAnUnusableOfferAndLogsWhy(String right, String wrong, String cause) {
        assertRefused(toBob(Kind.STANDALONE_SDS).changeSdp(sdp -> sdp.replace(right, wrong)), 488, 0);
        server.log().awaitLine("Refused INVITE from .* with 488: .*" + cause);
    }

    @Test
    void refusesAMalformedBodyAndLogsWhy() {
        assertRefused(toBob(Kind.STANDALONE_SDS).part(new Body(Mcdata.INFO, "<mcdatainfo>\n<oops")), 400, 0);
        server.log().awaitLine("with 400: mcdata-info, line 2");
        assertRefused(
                toBob(Kind.STANDALONE_SDS).part(new Body(Mcdata.INFO, "<!DOCTYPE a [<!ENTITY e 'x'>]><a>&e;</a>")),
                400,
                0);
        server.log().awaitLine("with 400: .*DOCTYPE");
        assertRefused(toBob(Kind.FILE).part(new Body(Mcdata.SIGNALLING, Octets.of(2, 0, 0))), 400, 0);

        Call cut = toBob(Kind.STANDALONE_SDS);
        cut.invite().body(new Body("multipart/mixed;boundary=b", "--b\r\nContent-Type: application/sdp\r\n\r\nv=0"));
        assertRefused(cut, 400, 0);
        server.log().awaitLine("with 400: the multipart body");
    }

    @Test
    void refusesABodyOverTheLimit() {
        Call call = toBob(Kind.STANDALONE_SDS)
                .part(new Body("text/plain", "x".repeat(62_000)))
                .dial();
        assertAnswer(call, 413, 0);
    }

    @ParameterizedTest
    @CsvSource({
        "480, 110 user declined the call invitation, 480, 110",
        "603, no thanks, 603, 0",
        "407, who are you, 480, 0",
        "302, moved, 480, 0"
    })
    void passesTheRecipientsRefusalBack(int status, String text, int passedBack, int warning) {
        Call origin = toBob(Kind.FILE).dial();
        bob.awaitCall().refuse(status, text);
        assertThat(assertAnswer(origin, passedBack, warning).header("Warning")).contains(text);
    }

    @Test
    void refusesAGroupCallOnlyWhenEveryMemberHas() {
        Peer carol = registered(team.carol());
        Call origin = alice.call(Kind.FILE, team.fire()).dial();
        bob.awaitCall().refuse(486);
        carol.awaitCall().refuse(480, "110 user declined the call invitation");
        assertAnswer(origin, 480, 110);
    }

    @Test
    void aUserAtTheSessionLimitIsRefusedAsSenderAndReportedAsRecipient() {
        List<Communication> held = Stream.generate(() -> Communication.establish(toBob(Kind.SDS_SESSION), bob))
                .limit(16)
                .toList();
        assertThat(assertRefused(toBob(Kind.SDS_SESSION), 486, 0).header("Warning"))
                .contains("limit of 16 sessions");
        Peer carol = registered(team.carol());
        assertRefused(carol.call(Kind.STANDALONE_SDS, team.bob()), 486, 0);

        Communication sds =
                Communication.establish(carol.call(Kind.STANDALONE_SDS, team.fire()), registered(team.dave()));
        sds.sender().send(Mcdata.sds(Octets.of("all units")));
        assertThat(sds.sender().awaitReport().header("Status")
                        + sds.sender().awaitReport().header("Status"))
                .contains(team.alice().id(), team.bob().id(), "limit of 16 sessions");

        held.get(0).origin().hangUp();
        held.get(0).legs().get(0).awaitBye();
        Communication.establish(toBob(Kind.SDS_SESSION), bob);
    }
}
