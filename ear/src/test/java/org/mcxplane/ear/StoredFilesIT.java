package org.mcxplane.ear;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.mcxplane.ear.harness.Authority;
import org.mcxplane.ear.harness.SystemTest;
import org.mcxplane.ear.peer.Call;
import org.mcxplane.ear.peer.Kind;
import org.mcxplane.ear.peer.Mcdata;
import org.mcxplane.ear.peer.MsrpFrame;
import org.mcxplane.ear.peer.Octets;
import org.mcxplane.ear.peer.Peer;
import org.mcxplane.ear.peer.SipMessage;

/** Store for later delivery (TS 24.582 7.2.5.3), with the default settings. */
class StoredFilesIT extends SystemTest {
    private static final byte[] PLAN = Octets.sample(1_500_000);
    private static final Duration A_MOMENT = Duration.ofMillis(300);

    private Peer alice;
    private Peer bob;

    @BeforeEach
    void register() {
        alice = registered(team.alice());
        bob = registered(team.bob());
    }

    private Deferral storedForBob(byte[] content) {
        return Deferral.offer(alice, team.bob(), content).deferredBy(bob).storedFor(team.bob());
    }

    private void awaitDeleted() {
        server.log().awaitLine("for " + team.bob().id() + " is delivered");
        bob.register().assertNoRequest("INVITE", A_MOMENT);
    }

    @Test
    void deliversADeferredFileOnceWhenItsRecipientRegistersAnew() {
        Deferral file = storedForBob(PLAN);
        assertThat(file.origin().awaitAnswer().warningCode()).isEqualTo(232);

        file.deliveredTo(bob.register(), team.alice());

        awaitDeleted();
        SipMessage completed = bob.disposition(
                Kind.FILE,
                team.alice(),
                null,
                Mcdata.fdNotification(Mcdata.FD_COMPLETED, file.origin().fileIds()));
        assertThat(bob.exchange(completed).status()).isEqualTo(202);
        assertThat(alice.awaitRequest("MESSAGE").body().part(Mcdata.SIGNALLING).octets())
                .startsWith(6, Mcdata.FD_COMPLETED);
    }

    @Test
    void doesNotAskAgainAtARefreshOfTheRegistration() {
        SipMessage first = bob.registration(600);
        bob.exchange(first);
        storedForBob(new byte[0]);

        bob.exchange(
                bob.registration(600).set("Call-ID", first.header("Call-ID")).set("CSeq", "2 REGISTER"));

        bob.assertNoRequest("INVITE", A_MOMENT);
    }

    @Test
    void deliversAGroupFileToTheMemberWhoDeferredAndToNobodyElse() {
        Peer carol = registered(team.carol());
        Deferral file = Deferral.offer(alice, team.fire(), PLAN).deferredBy(bob);
        Call atOnce = carol.awaitCall().accept();
        file.storedFor(team.bob());
        assertThat(atOnce.msrp().awaitMessage().body().octets()).hasSameSizeAs(PLAN);
        List<Peer> others = List.of(alice.register(), carol.register(), registered(team.dave()));

        Call later = file.deliveredTo(bob.register(), team.alice());

        assertThat(Mcdata.infoValue(later.invite().body(), "mcdata-calling-group-id"))
                .isEqualTo(team.fire().id());
        assertThat(others)
                .allSatisfy(peer -> assertThat(peer.requests("INVITE")).isEmpty());
    }

    @Test
    void keepsItThroughAnotherDeferralAndABrokenDownloadWithoutAlarmingTheSender() {
        Deferral file = storedForBob(PLAN);
        file.deferredBy(bob.register());
        Call broken = bob.register().awaitCall();
        broken.msrp().answerWith(413);
        broken.accept().awaitBye();

        file.deliveredTo(bob.register(), team.alice());

        awaitDeleted();
        assertThat(alice.requests("MESSAGE")).isEmpty();
    }

    @Test
    void tellsTheSenderOfADeclineEvenIfThatIsAwayAtTheTime() {
        Deferral file = storedForBob(PLAN);
        alice.exchange(alice.registration(0));

        bob.register().awaitCall().refuse(480, "110 user declined the call invitation");

        server.log().awaitLine("did not reach " + team.alice().id());
        file.toldRejectedTo(alice.register(), team.bob());
        bob.register().assertNoRequest("INVITE", A_MOMENT);
    }

    @Test
    void keepsATlsFileOnTls() {
        for (Peer peer : List.of(alice, bob)) {
            peer.withTls(Authority.TRUSTED.issue("127.0.0.1").identity());
        }
        Call later = storedForBob(PLAN).deliveredTo(bob.register(), team.alice());
        assertThat(later.remoteAttribute("path")).startsWith("msrps:");
    }

    @Test
    void storesNoFileThatIsShortOrHasAnotherHash() {
        byte[] changed = PLAN.clone();
        changed[7]++;
        for (byte[] sent : List.of(changed, Octets.sample(1000))) {
            Deferral file = new Deferral(
                    Deferral.offer(alice, team.bob(), PLAN).deferredBy(bob).origin(), sent);
            file.origin().msrp().offer(file.chunks());
            assertThat(file.origin().msrp().awaitReport().header("Status"))
                    .contains("413 undelivered to <" + team.bob().id(), "cannot be stored", "offer");
        }
        bob.register().assertNoRequest("INVITE", A_MOMENT);
    }

    @Test
    void storesNothingOfAFileThatItsSenderAborts() {
        Deferral file = Deferral.offer(alice, team.bob(), PLAN).deferredBy(bob);
        List<MsrpFrame> chunks = file.chunks();
        file.origin().msrp().send(List.of(chunks.get(0), chunks.get(1).flag('#')));
        file.origin().hangUp();

        server.log().awaitLine("Communication \\S+ has ended");
        bob.register().assertNoRequest("INVITE", A_MOMENT);
    }
}
