package org.mcxplane.media.distribution;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;
import org.mcxplane.protocols.mcdata.MediaTypes;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.msrp.MsrpPath;
import org.mcxplane.protocols.msrp.OutgoingMessage;
import org.mcxplane.protocols.msrp.Remote;

class LegLifeTest extends DistributionFixture {
    @Test
    void keepsApartTwoSendersThatUseOneMessageId() throws Exception {
        openConnected(Service.SDS_SESSION, "bob", "carol");
        String slow = sds(500);
        OutgoingMessage first = alice.begin("same", MULTIPART, slow.length(), true);
        alice.write(first, slow.substring(0, 300));
        await().until(() -> carol.receivedOctets.get() > 0);

        bob.send("same", MULTIPART, sds(1), true);
        assertReceives(carol, sds(1));
        alice.finish(first, slow.substring(300));

        assertReceives(carol, slow);
        await().until(() -> alice.outcomes.contains("same confirmed") && bob.outcomes.contains("same confirmed"));
    }

    @Test
    void letsAMessagePassASenderThatLeavesManyUnfinished() throws Exception {
        openConnected(Service.SDS_SESSION, "bob", "carol");
        for (int i = 0; i < 64; i++) {
            alice.write(alice.begin("open" + i, MULTIPART, 1000, false), "-");
        }
        await().until(() -> carol.receivedOctets.get() >= 32);

        bob.send("sds1", MULTIPART, sds(1), false);

        assertReceives(carol, sds(1));
        assertThat(carol.receivedOctets).hasValue(32 + sds(1).length());
    }

    @Test
    void waitsForAWholeMessageThatAByeHasOvertakenAtARelay() throws Exception {
        open(Service.STANDALONE_SDS, "bob");
        bob.connect();
        alice.connect(
                MsrpPath.of(alice.leg.localUri()),
                new Leg.Peer(Remote.awaited(alice.path()).as(Remote.Kind.RELAY), true));

        alice.leg.leave();
        alice.send("sds1", MULTIPART, sds(1), false);

        assertReceives(bob, sds(1));
    }

    @Test
    void seesAPayloadThroughAlthoughItsSignallingMissedOneMember() throws Exception {
        open(Service.STANDALONE_SDS, "bob", "carol");
        carol.leg.fail("it answered 486");
        bob.connect();
        alice.connect().send("head", MediaTypes.SIGNALLING, SIGNALLING, true);
        assertReceives(bob, SIGNALLING);
        OutgoingMessage payload = alice.begin("data", MediaTypes.PAYLOAD, 2, true);
        alice.write(payload, "a");

        await().during(Duration.ofMillis(1500)).until(released::isEmpty);
        alice.finish(payload, "b");

        assertReceives(bob, "ab");
    }

    @Test
    void endsASessionOnlyWhenItsLastParticipantHasEverything() throws Exception {
        open(Service.SDS_SESSION, "bob", "carol");
        bob.connect();
        alice.connect().send("sds1", MULTIPART, sds(1), false);
        assertReceives(bob, sds(1));
        alice.leg.leave();
        bob.leg.leave();

        assertReceives(carol.connect(), sds(1));

        assertThat(List.of(next(released), next(released)))
                .containsExactly("sip:carol@mcx.example 200 no other participant is left", "ended");
    }

    @Test
    void owesNothingToAParticipantWhoHasLeftASession() throws Exception {
        openConnected(Service.SDS_SESSION, "bob", "carol");
        carol.leg.leave();

        alice.send("sds1", MULTIPART, sds(1), true);

        assertThat(List.of(next(alice.outcomes), next(alice.outcomes)))
                .containsExactly("sds1 accepted", "sds1 confirmed");
    }

    @Test
    void waitsForTheLastChunkThatAByeHasOvertaken() throws Exception {
        openConnected(Service.FILE_DISTRIBUTION, "bob");
        OutgoingMessage file = alice.begin("file", MediaTypes.FILE, 4, false);
        alice.write(file, "ab");
        await().until(() -> bob.receivedOctets.get() > 0);

        alice.leg.leave();
        alice.finish(file, "cd");

        assertReceives(bob, "abcd");
    }

    @Test
    void abortsAFileWhoseSenderDrops() throws Exception {
        openConnected(Service.FILE_DISTRIBUTION, "bob");
        alice.write(alice.begin("file", MediaTypes.FILE, 4, false), "ab");
        await().until(() -> bob.receivedOctets.get() > 0);

        alice.drop();

        assertThat(next(bob.received)).isEqualTo("#");
        await().until(() -> released.contains("ended"));
        assertThat(released).contains("sip:bob@mcx.example 481 the sender left without finishing a message");
        assertThat(toldBySip).isEmpty();
    }

    @Test
    void releasesASenderWhoseByeNeverComes() throws Exception {
        idleTimeout = Duration.ofSeconds(1);
        openConnected(Service.STANDALONE_SDS, "bob");

        assertThat(next(released)).isEqualTo("sip:alice@mcx.example 408 nothing was sent for 1000 ms");
        await().until(() -> released.contains("ended"));
    }

    @Test
    void givesANewcomerWhatFollowsAndARemovedMemberNothing() throws Exception {
        openConnected(Service.SDS_SESSION, "bob");
        alice.send("sds1", MULTIPART, sds(1), false);
        assertReceives(bob, sds(1));

        Participant erin = participant(
                communication.join(party(Service.SDS_SESSION, "erin")).get().orElseThrow());
        bob.leg.remove("it is no longer a member");
        assertThat(next(released)).isEqualTo("sip:bob@mcx.example 403 it is no longer a member");
        alice.send("sds2", MULTIPART, sds(2), false);

        assertReceives(erin.connect(), sds(2));
        assertThat(bob.received).isEmpty();
    }

    @Test
    void admitsNobodyToASessionThatIsEnding() throws Exception {
        openConnected(Service.SDS_SESSION, "bob");

        bob.leg.leave();

        assertThat(communication.join(party(Service.SDS_SESSION, "erin")).get()).isEmpty();
    }

    @Test
    void deliversWhatItAcknowledgedBeforeReleasingOnTheVolumeLimit() throws Exception {
        quota = new Plan.Quota(Optional.empty(), OptionalLong.of(sds(500).length()));
        open(Service.SDS_SESSION, "bob");
        alice.connect().send("fits", MULTIPART, sds(500), false);
        alice.send("over", MULTIPART, sds(1), false);
        assertThat(List.of(next(alice.outcomes), next(alice.outcomes)))
                .containsExactly("fits accepted", "over 403 data volume limit");

        assertReceives(bob.connect(), sds(500));

        assertThat(List.of(next(released), next(released))).allMatch(line -> line.endsWith("200 data volume limit"));
    }

    @Test
    void releasesEveryLegOnTheTimeLimit() throws Exception {
        quota = new Plan.Quota(Optional.of(Duration.ofSeconds(2)), OptionalLong.empty());
        openConnected(Service.SDS_SESSION, "bob");

        assertThat(List.of(next(released), next(released))).allMatch(line -> line.endsWith("200 time limit expiry"));
    }

    @Test
    void followsAParticipantToANewPath() throws Exception {
        openConnected(Service.SDS_SESSION, "bob");

        Participant moved = participant(bob.leg).connect();
        alice.send("sds1", MULTIPART, sds(1), false);

        assertReceives(moved, sds(1));
        assertThat(released).isEmpty();
    }
}
