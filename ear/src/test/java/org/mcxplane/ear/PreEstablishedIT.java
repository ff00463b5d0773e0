package org.mcxplane.ear;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mcxplane.ear.harness.Authority;
import org.mcxplane.ear.harness.SystemTest;
import org.mcxplane.ear.peer.Body;
import org.mcxplane.ear.peer.Call;
import org.mcxplane.ear.peer.Kind;
import org.mcxplane.ear.peer.Mcdata;
import org.mcxplane.ear.peer.MsrpEnd;
import org.mcxplane.ear.peer.Octets;
import org.mcxplane.ear.peer.Peer;
import org.mcxplane.ear.peer.PreEstablished;
import org.mcxplane.ear.peer.SipMessage;
import org.mcxplane.ear.peer.User;

/** The server's pre-established sessions (TS 24.582 12.2, TS 24.282 18.3, 9.2.5) against the raw peer. */
class PreEstablishedIT extends SystemTest {
    private PreEstablished session(User user) {
        return new PreEstablished(registered(user)).setUp();
    }

    private static void assertCarries(MsrpEnd sender, MsrpEnd... recipients) {
        Body sds = Mcdata.sds(Octets.sample(3000));
        sender.send(sds);
        for (MsrpEnd recipient : recipients) {
            assertThat(recipient.awaitMessage().body().octets()).isEqualTo(sds.octets());
        }
    }

    private static void assertRefused(SipMessage response, int status, int code) {
        assertThat(response.status()).as("%s", response).isEqualTo(status);
        assertThat(response.warningCode()).isEqualTo(code);
    }

    @Test
    void answersTheSetUpAsThePassiveEndWithTheSessionsUri() {
        Call call = session(team.alice()).call();

        assertThat(String.join(",", call.awaitAnswer().headers("Supported"))).contains("norefersub", "timer");
        assertThat(call.awaitAnswer().header("Contact")).contains("isfocus");
        assertThat(call.remoteSdp()).contains("a=sendrecv", "a=setup:passive");
    }

    @ParameterizedTest(name = "keeping its connection: {0}")
    @ValueSource(booleans = {false, true})
    void carriesOneStandaloneSdsAfterAnotherInBothDirections(boolean keeping) {
        PreEstablished[] ends = {session(team.alice()), session(team.bob())};
        if (keeping) {
            ends[0].msrp().open().bind();
            ends[1].msrp().open().bind();
        }
        for (int round = 0; round < 3; round++) {
            PreEstablished from = ends[round % 2];
            PreEstablished to = ends[1 - round % 2];

            from.start(Kind.STANDALONE_SDS, to.peer().user());
            Body offer = to.told("establish-request").body();
            from.told("establish-success");
            if (!keeping) {
                from.msrp().open().bind();
                to.msrp().open().bind();
            }
            assertCarries(from.msrp(), to.msrp());
            from.leave();

            assertThat(to.told("terminate-request").header("Reason")).contains("cause=200");
            assertThat(Mcdata.infoValue(offer, "request-type")).isEqualTo("one-to-one-sds");
            assertThat(Mcdata.infoValue(offer, "mcdata-calling-user-id"))
                    .isEqualTo(from.peer().user().id());
            if (!keeping) {
                from.msrp().link().close();
                to.msrp().link().close();
            }
        }
    }

    @Test
    void joinsAGroupSessionWithMembersThatHaveNoSessionAndIsModifiedMeanwhile() {
        PreEstablished alice = session(team.alice());
        PreEstablished bob = session(team.bob());
        Peer carol = registered(team.carol());

        alice.start(Kind.SDS_SESSION, team.fire());
        Body offer = bob.told("establish-request").body();
        bob.msrp().open().bind();
        Call ordinary = carol.awaitCall().accept();
        alice.told("establish-success");
        assertCarries(alice.msrp().open().bind(), bob.msrp(), ordinary.msrp());
        for (String method : new String[] {"INVITE", "UPDATE"}) {
            Call call = bob.call();
            assertThat(call.exchange(call.request(method).body(call.sdp())).status())
                    .isEqualTo(200);
        }
        assertCarries(bob.msrp(), alice.msrp(), ordinary.msrp());

        bob.leave();
        alice.call().hangUp();

        ordinary.awaitBye();
        alice.msrp().link().awaitClosed();
        assertThat(Mcdata.infoValue(offer, "mcdata-calling-group-id"))
                .isEqualTo(team.fire().id());
        assertRefused(alice.peer().exchange(alice.referral(Kind.SDS_SESSION, team.bob())), 481, 0);
    }

    @Test
    void aFileAndAnSdsForABusySessionComeByInvite() {
        PreEstablished bob = session(team.bob());
        Peer alice = registered(team.alice());
        Communication.establish(alice.call(Kind.FILE, team.bob()), bob.peer());
        Call first = alice.call(Kind.SDS_SESSION, team.bob()).dial();
        bob.told("establish-request");
        bob.msrp().open().bind();

        Communication second = Communication.establish(alice.call(Kind.STANDALONE_SDS, team.bob()), bob.peer());

        assertCarries(second.sender(), second.recipient(0));
        assertCarries(first.connect().msrp(), bob.msrp());
        assertRefused(bob.peer().exchange(bob.referral(Kind.STANDALONE_SDS, team.alice())), 486, 0);
    }

    @ParameterizedTest
    @ValueSource(ints = {486, 481})
    void invitesAClientThatRefusesInItsSession(int status) {
        PreEstablished bob = session(team.bob());
        Call out =
                registered(team.alice()).call(Kind.STANDALONE_SDS, team.bob()).dial();

        bob.answer(bob.awaitState("establish-request"), status);

        MsrpEnd in = bob.peer().awaitCall().accept().msrp();
        assertCarries(out.connect().msrp(), in);
    }

    @Test
    void aMessageThatWaitsForASilentSessionComesByInviteAndALateAnswerIsEnded() {
        PreEstablished bob = session(team.bob());
        Body sds = Mcdata.sds(Octets.of("waiting"));
        Call out =
                registered(team.alice()).call(Kind.STANDALONE_SDS, team.bob()).dial();
        SipMessage offer = bob.awaitState("establish-request");
        bob.peer().send(bob.peer().response(offer, 100));
        out.connect().msrp().send(sds);

        MsrpEnd in = bob.peer().awaitCall().accept().msrp();
        bob.answer(offer, 200);

        assertThat(in.awaitMessage().body().octets()).isEqualTo(sds.octets());
        bob.told("terminate-request");
    }

    @Test
    void releasesTheSessionOfAClientThatLogsOffAndInvitesTheUsersOther() {
        Peer other = registered(team.bob());
        PreEstablished bob = session(team.bob());

        bob.peer().exchange(bob.peer().registration(0));

        assertThat(bob.call().awaitBye().header("Reason")).contains("logged off");
        Communication call =
                Communication.establish(registered(team.alice()).call(Kind.STANDALONE_SDS, team.bob()), other);
        assertCarries(call.sender(), call.recipient(0));
    }

    @Test
    void repeatsAResultThatCrossedARequestOfTheClients() {
        PreEstablished alice = session(team.alice());
        Peer bob = registered(team.bob());
        alice.start(Kind.SDS_SESSION, team.bob());
        Call in = bob.awaitCall().accept();

        alice.answer(alice.awaitState("establish-success"), 491);

        alice.told("establish-success");
        assertCarries(alice.msrp().open().bind(), in.msrp());
    }

    @Test
    void tellsTheSenderOfARecipientThatLeavesWithoutItsMessage() {
        PreEstablished alice = session(team.alice());
        PreEstablished bob = session(team.bob());
        alice.start(Kind.STANDALONE_SDS, team.bob());
        bob.told("establish-request");
        alice.told("establish-success");
        alice.msrp().open().send(Mcdata.sds(Octets.of("never taken")));
        alice.leave();

        bob.leave();

        assertThat(Mcdata.infoValue(alice.peer().awaitRequest("MESSAGE").body(), "mcdata-calling-user-id"))
                .isEqualTo(team.bob().id());
    }

    @Test
    void leavingBeforeTheResultCancelsTheRecipient() {
        PreEstablished alice = session(team.alice());
        Peer bob = registered(team.bob());
        alice.start(Kind.SDS_SESSION, team.bob());
        Call in = bob.awaitCall();
        bob.send(bob.response(in.invite(), 180));

        alice.leave();

        in.awaitRequest("CANCEL");
        assertRefused(alice.peer().exchange(alice.leaving()), 481, 0);
    }

    @Test
    void tellsTheControllingFunctionsRefusalsAfterThe200AndStaysUsable() {
        PreEstablished erin = session(team.erin());
        Peer bob = registered(team.bob());

        erin.start(Kind.STANDALONE_SDS, team.fire());
        assertThat(erin.told("establish-fail").header("Reason")).contains("cause=403", "116 ");
        erin.start(Kind.SDS_SESSION, team.bob());
        bob.awaitCall().refuse(480, "110 user declined the call invitation");
        assertThat(erin.told("establish-fail").header("Reason")).contains("cause=480", "110 ");

        erin.start(Kind.SDS_SESSION, team.bob());
        Call in = bob.awaitCall().accept();
        erin.told("establish-success");
        assertCarries(erin.msrp().open().bind(), in.msrp());
    }

    @Test
    void refusesAReferThatWillNotDo() {
        PreEstablished dave = session(team.dave());
        Peer peer = dave.peer();
        Peer alice = registered(team.alice());
        String bob = team.bob().id();

        assertRefused(peer.exchange(dave.referral(Kind.STANDALONE_SDS, team.alice())), 403, 200);
        assertRefused(peer.exchange(dave.referral()), 403, 145);
        assertRefused(peer.exchange(dave.referral(bob, bob)), 403, 145);
        assertRefused(peer.exchange(dave.referral(bob)), 403, 199);
        assertRefused(peer.exchange(dave.referral(bob + "?body=%Z")), 400, 0);
        assertRefused(peer.exchange(dave.referral(Kind.FILE, team.alice())), 488, 0);
        assertRefused(peer.exchange(dave.referral(bob).set("Target-Dialog", "x;local-tag=1;remote-tag=2")), 481, 0);
        peer.exchange(peer.registration(0));
        assertRefused(peer.exchange(dave.referral(Kind.STANDALONE_SDS, team.alice())), 404, 141);
        alice.assertNoRequest("INVITE", Duration.ZERO);
    }

    @Test
    void nobodyButItsOwnUserStartsOrLeavesACommunicationInIt() {
        PreEstablished alice = session(team.alice());
        String carol = "<" + registered(team.carol()).user().publicIdentity() + ">";
        Peer bob = registered(team.bob());

        SipMessage start = alice.referral(Kind.SDS_SESSION, team.bob()).set("P-Asserted-Identity", carol);
        assertRefused(alice.peer().exchange(start), 403, 0);
        alice.start(Kind.SDS_SESSION, team.bob());
        Call in = bob.awaitCall().accept();
        alice.told("establish-success");
        assertRefused(alice.peer().exchange(alice.leaving().set("P-Asserted-Identity", carol)), 403, 0);

        assertCarries(alice.msrp().open().bind(), in.msrp());
    }

    @Test
    void whatComesOverTlsGoesOnlyIntoASessionOverTls() {
        Authority own = new Authority("own");
        PreEstablished alice = new PreEstablished(
                        registered(team.alice()).withTls(own.issue("a.example").identity()))
                .setUp();
        PreEstablished bob = new PreEstablished(
                        registered(team.bob()).withTls(own.issue("b.example").identity()))
                .setUp();
        Peer carol = session(team.carol()).peer().withTls(own.issue("c.example").identity());

        alice.start(Kind.STANDALONE_SDS, team.fire());
        bob.told("establish-request");
        Call ordinary = carol.awaitCall().accept();
        alice.told("establish-success");

        assertCarries(alice.msrp().open().bind(), bob.msrp().open().bind(), ordinary.msrp());
        assertThat(ordinary.remoteAttribute("path")).startsWith("msrps:");
    }

    @Test
    void releasesASessionThatIsNotRefreshedWithItsCommunication() {
        PreEstablished bob = new PreEstablished(registered(team.bob()));
        bob.call().invite().set("Session-Expires", "6");
        bob.setUp();
        Call out = registered(team.alice()).call(Kind.SDS_SESSION, team.bob()).dial();

        assertThat(bob.told("establish-request").header("Session-Expires")).isEqualTo("6;refresher=uas");
        bob.msrp().open().bind();
        out.connect();

        assertThat(bob.call().awaitBye().header("Reason")).contains("session timer expired");
        out.awaitBye();
    }
}
