package org.mcxplane.ear;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.mcxplane.ear.harness.SystemTest;
import org.mcxplane.ear.peer.Body;
import org.mcxplane.ear.peer.Call;
import org.mcxplane.ear.peer.Kind;
import org.mcxplane.ear.peer.Logon;
import org.mcxplane.ear.peer.Mcdata;
import org.mcxplane.ear.peer.Octets;
import org.mcxplane.ear.peer.Peer;
import org.mcxplane.ear.peer.SipMessage;

/** Affiliation and its effect on what is under way, with no IMS core. */
class AffiliationIT extends SystemTest {
    @Test
    void refusesAFaultyPublishAndChangesNothing() {
        Peer bob = registered(team.bob());
        SipMessage brief = bob.exchange(Logon.affiliation(bob, "p").set("Expires", "3600"));
        assertThat(brief.status()).isEqualTo(423);
        assertThat(brief.header("Min-Expires")).isEqualTo(Logon.FOREVER);
        assertThat(bob.exchange(Logon.affiliation(bob, "p").set("SIP-If-Match", "old"))
                        .status())
                .isEqualTo(412);
        assertThat(bob.exchange(Logon.affiliation(bob, "p").set("Event", "dialog"))
                        .status())
                .isEqualTo(489);
        assertThat(bob.exchange(Logon.about(bob, "PUBLISH", "presence")).warningCode())
                .isEqualTo(199);
        assertThat(publish(bob, team.bob().id(), "<tuple")).isEqualTo(400);
        assertThat(publish(bob, team.bob().id(), "<affiliation group='sip:a@b'/>"))
                .isEqualTo(400);
        assertThat(publish(bob, team.bob().id(), "<functionalAlias xmlns='urn:3gpp:ns:mcdataPresInfoFA:1.0'/>"))
                .isEqualTo(489);
        assertThat(publish(bob, team.carol().id(), "")).isEqualTo(403);
        assertThat(bob.exchange(Logon.subscription(bob, team.carol())).status()).isEqualTo(403);
        Peer stranger = peer(team.carol(), Peer.Transport.TCP);
        assertThat(stranger.exchange(Logon.affiliation(stranger, "p")).warningCode())
                .isEqualTo(141);
        assertThat(stranger.exchange(Logon.authorisation(stranger, "")).warningCode())
                .isEqualTo(141);

        bob.exchange(Logon.subscription(bob, bob.user()).set("Expires", "0"));
        SipMessage only = Logon.awaitNotify(bob);
        assertThat(only.header("Subscription-State")).startsWith("terminated");
        assertThat(Logon.groupsIn(only))
                .containsExactly(team.fire().id(), team.small().id());
    }

    private static int publish(Peer peer, String entity, String content) {
        String presence =
                "<presence xmlns='urn:ietf:params:xml:ns:pidf' entity='%s'>%s</presence>".formatted(entity, content);
        return peer.exchange(Logon.about(peer, "PUBLISH", "presence").body(new Body("application/pidf+xml", presence)))
                .status();
    }

    @Test
    void aSubscriptionIsRefreshedInItsDialogAndEndsWhenItsTimeIsUp() {
        Peer bob = registered(team.bob());
        SipMessage subscribe = Logon.subscription(bob, bob.user());
        SipMessage accepted = bob.exchange(subscribe);
        Logon.awaitNotify(bob);
        bob.exchange(Logon.about(bob, "PUBLISH", "presence").set("Expires", "0"));
        assertThat(Logon.groupsIn(Logon.awaitNotify(bob))).isEmpty();

        SipMessage refresh = Logon.subscription(bob, bob.user())
                .set("Call-ID", subscribe.header("Call-ID"))
                .set("To", accepted.header("To"))
                .set("CSeq", "2 SUBSCRIBE")
                .set("Expires", "1");
        assertThat(bob.exchange(refresh).status()).isEqualTo(200);
        assertThat(Logon.awaitNotify(bob).header("Subscription-State")).isEqualTo("active;expires=1");
        assertThat(Logon.awaitNotify(bob).header("Subscription-State")).isEqualTo("terminated;reason=timeout");
    }

    @Test
    void aMemberWhoHungUpIsInvitedAgainOnlyForANewClient() {
        Peer alice = registered(team.alice());
        Peer bob = registered(team.bob());
        Peer carol = registered(team.carol());
        Communication session = Communication.establish(alice.call(Kind.SDS_SESSION, team.fire()), bob, carol);
        session.legs().get(0).hangUp();

        bob.register().assertNoRequest("INVITE", Duration.ofMillis(500));
        Call again = registered(team.bob()).awaitCall().accept();
        Body message = Mcdata.sds(Octets.of("back"));
        again.msrp().send(message);

        assertThat(session.sender().awaitMessage().body().octets()).isEqualTo(message.octets());
    }

    @Test
    void aFileStopsForAMemberWhoLeavesAndItsSenderIsTold() {
        Peer alice = registered(team.alice());
        Peer bob = registered(team.bob());
        Peer carol = registered(team.carol());
        byte[] content = Octets.sample(4000);
        Communication file =
                Communication.establish(alice.call(Kind.FILE, team.fire()).fileSize(content.length), bob, carol);
        var chunks = file.sender().chunks(Mcdata.file(content), 2000);
        file.sender().send(chunks.subList(0, 1));

        Logon.affiliate(bob);
        file.legs().get(0).awaitBye();
        file.sender().send(chunks.subList(1, 2));

        assertThat(file.recipient(1).awaitMessage().body().octets()).isEqualTo(content);
        assertThat(file.sender().awaitReport().header("Status"))
                .contains(bob.user().id(), "no longer affiliated");
        assertThat(file.recipient(0).completeMessages()).isEmpty();
    }

    @Test
    void theCallerIsRefusedIfTheOnlyMemberLeavesBeforeItAnswers() {
        Peer alice = registered(team.alice());
        Peer bob = registered(team.bob());
        Call call = alice.call(Kind.SDS_SESSION, team.fire()).dial();
        Call ringing = bob.awaitCall();
        bob.send(bob.response(ringing.invite(), 180));

        Logon.affiliate(bob);

        assertThat(call.awaitAnswer().header("Warning")).contains("no longer affiliated");
        ringing.awaitRequest("CANCEL");
    }
}
