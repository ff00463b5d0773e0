package org.mcxplane.ear;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mcxplane.ear.harness.SystemTest;
import org.mcxplane.ear.peer.Body;
import org.mcxplane.ear.peer.Call;
import org.mcxplane.ear.peer.Group;
import org.mcxplane.ear.peer.Kind;
import org.mcxplane.ear.peer.Mcdata;
import org.mcxplane.ear.peer.Octets;
import org.mcxplane.ear.peer.Peer;
import org.mcxplane.ear.peer.SipMessage;
import org.mcxplane.ear.peer.Target;
import org.mcxplane.ear.peer.User;

/** Disposition notifications by SIP MESSAGE (TS 24.282 12.2), and the server's own about a loss. */
class DispositionIT extends SystemTest {
    private final Mcdata.Ids ids = Mcdata.Ids.random();
    private final Body delivered = Mcdata.sdsNotification(Mcdata.SDS_DELIVERED, ids);
    private Peer alice;
    private Peer bob;

    @BeforeEach
    void peers() {
        alice = registered(team.alice());
        bob = registered(team.bob());
    }

    private void sendSds(Target target) {
        Communication sds = Communication.establish(alice.call(Kind.STANDALONE_SDS, target), bob);
        sds.sender().send(Mcdata.sds(ids, Octets.of("report")));
        sds.recipient(0).awaitMessage();
        sds.origin().hangUp();
    }

    private SipMessage toAlice(Peer from, Group group, Body notification) {
        return from.disposition(Kind.STANDALONE_SDS, team.alice(), group, notification);
    }

    private void assertRefused(Peer from, SipMessage message, int status, int warning) {
        SipMessage response = from.exchange(message);
        assertThat(List.of(response.status(), response.warningCode()))
                .as("%s", response)
                .containsExactly(status, warning);
        assertThat(alice.requests("MESSAGE")).isEmpty();
    }

    private void assertNotice(SipMessage message, User from, Group group) {
        assertThat(Mcdata.infoValue(message.body(), "mcdata-request-uri"))
                .isEqualTo(team.alice().id());
        assertThat(Mcdata.infoValue(message.body(), "mcdata-calling-user-id")).isEqualTo(from.id());
        assertThat(Mcdata.infoValue(message.body(), "mcdata-calling-group-id"))
                .isEqualTo(group == null ? null : group.id());
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void relaysANotificationUnchangedToEveryClientOfTheSender(boolean toGroup) {
        Group group = toGroup ? team.fire() : null;
        sendSds(toGroup ? group : team.bob());
        Peer tablet = peer(team.alice(), Peer.Transport.UDP).register();

        assertThat(bob.exchange(toAlice(bob, group, delivered)).status()).isEqualTo(202);

        for (Peer client : List.of(alice, tablet)) {
            SipMessage message = client.awaitRequest("MESSAGE");
            assertThat(message.body().part(Mcdata.SIGNALLING).octets()).isEqualTo(delivered.octets());
            assertThat(message.header("P-Asserted-Service")).isEqualTo(Kind.STANDALONE_SDS.icsi());
            assertNotice(message, team.bob(), group);
        }
    }

    @Test
    void correlatesAFileByItsInvite() {
        Call origin = alice.call(Kind.FILE, team.bob()).dial();
        bob.awaitCall();
        Body accepted = Mcdata.fdNotification(1, origin.fileIds());

        assertThat(bob.exchange(bob.disposition(Kind.FILE, team.alice(), null, accepted))
                        .status())
                .isEqualTo(202);

        SipMessage message = alice.awaitRequest("MESSAGE");
        assertThat(message.body().part(Mcdata.SIGNALLING).octets()).isEqualTo(accepted.octets());
        assertThat(message.header("P-Asserted-Service")).isEqualTo(Kind.FILE.icsi());
    }

    @Test
    void refusesWhatItCannotCorrelate() {
        assertRefused(bob, toAlice(bob, null, delivered), 403, 216);
        sendSds(team.bob());
        Peer carol = registered(team.carol());
        assertRefused(carol, toAlice(carol, null, delivered), 403, 216);
        assertRefused(bob, toAlice(bob, null, Mcdata.fdNotification(Mcdata.FD_COMPLETED, ids)), 403, 216);
    }

    @Test
    void refusesANotifierWhoIsNoMemberOrSpeaksForAnother() {
        sendSds(team.fire());
        Peer erin = registered(team.erin());
        assertRefused(erin, toAlice(erin, team.fire(), delivered), 403, 116);
        assertRefused(erin, toAlice(erin, null, delivered), 403, 116);
        Body forged = Mcdata.sdsNotification(Mcdata.SDS_DELIVERED, ids, Mcdata.senderIe(team.carol()));
        assertRefused(bob, toAlice(bob, team.fire(), forged), 403, 0);
    }

    @Test
    void refusesAnIncompleteMessage() {
        sendSds(team.bob());
        assertRefused(
                bob, toAlice(bob, null, delivered).without("Accept-Contact").without("P-Preferred-Service"), 403, 0);
        assertRefused(bob, toAlice(bob, null, delivered).body(delivered), 403, 145);
        assertRefused(bob, toAlice(bob, null, delivered).body(Mcdata.resourceList(team.alice())), 403, 199);
        assertRefused(bob, toAlice(bob, null, new Body(Mcdata.SIGNALLING, Octets.of(5, 2))), 400, 0);
    }

    @Test
    void neverAcknowledgesShortDataThatComesByMessage() {
        assertRefused(bob, toAlice(bob, null, Mcdata.sdsSignalling(ids)), 501, 0);
    }

    @Test
    void logsAndCountsANotificationThatDoesNotArrive() {
        sendSds(team.bob());
        alice.leaveToTest("MESSAGE");
        bob.exchange(toAlice(bob, null, delivered));
        alice.send(alice.response(alice.awaitRequest("MESSAGE"), 480));
        server.log().awaitLine("did not reach " + team.alice().id() + ": .*480 \\(RELAYS_FAILED is now [1-9]");

        alice.exchange(alice.registration(0));
        assertRefused(bob, toAlice(bob, null, delivered), 404, 0);
    }

    @ParameterizedTest
    @EnumSource(names = {"STANDALONE_SDS", "FILE"})
    void tellsASenderThatHasLeftWhoDidNotGetItsMessage(Kind kind) {
        Peer carol = registered(team.carol());
        Call origin = alice.call(kind, team.fire());
        Communication.establish(origin, bob)
                .sender()
                .send(kind == Kind.FILE ? Mcdata.file(Octets.of(7)) : Mcdata.sds(ids, Octets.of(7)));
        origin.hangUp();

        carol.awaitCall().refuse(486);

        SipMessage message = alice.awaitRequest("MESSAGE");
        assertNotice(message, team.carol(), team.fire());
        assertThat(message.body().part(Mcdata.SIGNALLING).octets())
                .startsWith(kind == Kind.FILE ? Octets.of(6, Mcdata.FD_REJECTED) : Octets.of(5, Mcdata.SDS_UNDELIVERED))
                .endsWith(Octets.of(
                        (kind == Kind.FILE ? origin.fileIds() : ids).octets(), Mcdata.senderIe(team.carol())));
    }

    @Test
    void logsAndCountsALossThatItCannotTell() {
        Call origin = alice.call(Kind.STANDALONE_SDS, team.bob()).dial();
        origin.connect().msrp().send(Mcdata.sds(ids, Octets.of(7)));
        origin.hangUp();
        alice.close();

        bob.awaitCall().refuse(486);

        server.log()
                .awaitLine(ids.message() + " at " + team.bob().id()
                        + " did not reach .*LOSS_MESSAGES_FAILED is now [1-9]");
    }
}
