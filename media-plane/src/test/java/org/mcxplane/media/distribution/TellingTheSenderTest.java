package org.mcxplane.media.distribution;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.mcxplane.protocols.mcdata.MediaTypes;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.msrp.OutgoingMessage;
import org.mcxplane.protocols.msrp.Status;

class TellingTheSenderTest extends DistributionFixture {
    private static final String SDS = sds(1000);

    @Test
    void confirmsOnceEveryRecipientHasAndThenEndsEveryLeg() throws Exception {
        open(Service.STANDALONE_SDS, "bob", "carol");
        bob.connect();
        alice.connect().send("sds1", MULTIPART, SDS, true);
        assertReceives(bob, SDS);
        await().until(() -> count(DistributionCounter.DELIVERIES_MADE) == 1);
        assertThat(next(alice.outcomes)).isEqualTo("sds1 accepted");
        assertThat(alice.outcomes).isEmpty();

        assertReceives(carol.connect(), SDS);
        assertThat(next(alice.outcomes)).isEqualTo("sds1 confirmed");
        alice.leg.leave();

        assertThat(List.of(next(released), next(released), next(released)))
                .containsExactly(
                        "sip:bob@mcx.example 200 transmission succeeded",
                        "sip:carol@mcx.example 200 transmission succeeded",
                        "ended");
        assertThat(toldBySip).isEmpty();
        assertThat(distribution.ledger().find(new MessageLedger.Key(id("alice"), SDS_ID, SDS_ID)))
                .contains(new MessageLedger.Entry(Service.STANDALONE_SDS, id("fire"), true));
    }

    @Test
    void servesOneRecipientAndReportsTheOtherAfterTheSenderHasLeft() throws Exception {
        open(Service.STANDALONE_SDS, "bob", "carol");
        alice.connect().send("sds1", MULTIPART, SDS, false);
        assertThat(next(alice.outcomes)).isEqualTo("sds1 accepted");
        alice.leg.leave();

        assertReceives(bob.connect(), SDS);
        carol.leg.fail("it did not answer");

        assertThat(next(toldBySip))
                .isEqualTo(new Loss(
                        id("alice"),
                        id("carol"),
                        new MessageIds(SDS_ID, SDS_ID, Optional.empty()),
                        "it did not answer"));
        assertThat(count(DistributionCounter.DELIVERIES_LOST)).isOne();
    }

    @Test
    void reportsARecipientThatFailedBeforeTheMessageAndAgainIfTheReportMayHaveCrossedTheBye() throws Exception {
        open(Service.STANDALONE_SDS, "bob", "carol");
        carol.leg.fail("it answered 486");
        bob.connect();
        alice.connect().send("sds1", MULTIPART, SDS, false);

        assertThat(List.of(next(alice.outcomes), next(alice.outcomes)))
                .containsExactly("sds1 accepted", "sds1 408 undelivered to <sip:carol@mcx.example>: it answered 486");
        assertThat(toldBySip).isEmpty();
        alice.leg.leave();
        assertThat(next(toldBySip).recipient()).isEqualTo(id("carol"));
    }

    @Test
    void doesNotRepeatAReportThatHadTimeToArrive() throws Exception {
        crossingTime = Duration.ofNanos(1);
        openConnected(Service.STANDALONE_SDS, "bob", "carol");
        carol.refusal = new Status(413, "no room");
        alice.send("sds1", MULTIPART, SDS, false);
        await().until(() -> alice.outcomes.contains("sds1 413 undelivered to <sip:carol@mcx.example>: no room"));

        alice.leg.leave();

        await().until(() -> released.contains("ended"));
        assertThat(toldBySip).isEmpty();
    }

    @Test
    void repeatsAnOldReportIfTheByeSaysThatTheSenderFailed() throws Exception {
        crossingTime = Duration.ofNanos(1);
        openConnected(Service.STANDALONE_SDS, "bob", "carol");
        carol.refusal = new Status(413, "no room");
        alice.send("sds1", MULTIPART, SDS, false);
        await().until(() -> alice.outcomes.size() == 2);

        alice.leg.leaveAfterFailure();

        assertThat(next(toldBySip).recipient()).isEqualTo(id("carol"));
    }

    @Test
    void holdsALossUntilTheLastChunkSoThatTheOthersGetTheFile() throws Exception {
        openConnected(Service.FILE_DISTRIBUTION, "bob", "carol");
        String half = random(MIB);
        OutgoingMessage file = alice.begin("file", MediaTypes.FILE, 2 * MIB, true);
        alice.write(file, half);
        await().until(() -> carol.receivedOctets.get() == MIB);
        carol.drop();
        assertThat(next(released)).startsWith("sip:carol@mcx.example 503");

        alice.finish(file, half);

        assertReceives(bob, half + half);
        assertThat(next(alice.outcomes)).isEqualTo("file accepted");
        assertThat(next(alice.outcomes)).startsWith("file 408 undelivered to <sip:carol@mcx.example>");
        await().until(() -> released.contains("sip:alice@mcx.example 408 not every recipient got the message"));
        assertThat(alice.outcomes).isEmpty();
    }

    @Test
    void stopsTheSenderAtOnceWhenNoRecipientIsLeft() throws Exception {
        openConnected(Service.FILE_DISTRIBUTION, "bob");
        alice.write(alice.begin("file", MediaTypes.FILE, MIB, false), "start");
        await().until(() -> bob.receivedOctets.get() > 0);

        bob.leg.leave();

        assertThat(next(alice.outcomes))
                .isEqualTo("file 408 undelivered to <sip:bob@mcx.example>: it left the communication");
        assertThat(next(released)).isEqualTo("sip:alice@mcx.example 481 no recipient is left");
    }

    @Test
    void reportsARecipientThatNeverConfirms() throws Exception {
        confirmTimeout = SHORT;
        openConnected(Service.SDS_SESSION, "bob");
        bob.confirms = false;

        alice.send("sds1", MULTIPART, SDS, true);

        assertThat(List.of(next(alice.outcomes), next(alice.outcomes)))
                .containsExactly(
                        "sds1 accepted",
                        "sds1 408 undelivered to <sip:bob@mcx.example>: it answered 200 but sent no success REPORT");
    }

    @Test
    void reportsWhatAParticipantOnHoldMisses() throws Exception {
        open(Service.SDS_SESSION, "bob");
        bob.connect(false);

        alice.connect().send("sds1", MULTIPART, SDS, false);

        assertThat(next(alice.outcomes))
                .isEqualTo("sds1 403 undelivered to <sip:bob@mcx.example>: its SDP says that it does not receive");
    }

    @Test
    void tellsSendersOfWhatIsUndeliveredWhenTheServerStops() throws Exception {
        open(Service.STANDALONE_SDS, "bob");
        alice.connect().send("sds1", MULTIPART, SDS, false);
        next(alice.outcomes);

        distribution.close();

        assertThat(toldBySip).extracting(Loss::cause).containsExactly("the server is stopping");
        assertThat(released).endsWith("ended");
    }

    @Test
    void passesOnAFailureThatFollowsIts200ForTheLatest256MessagesOfAGroup() throws Exception {
        openConnected(Service.SDS_SESSION, "bob", "carol");
        for (int i = 0; i < 300; i++) {
            alice.send("sds" + i, MULTIPART, SDS, false);
            assertThat(next(alice.outcomes)).isEqualTo("sds" + i + " accepted");
        }
        await().until(() -> count(DistributionCounter.DELIVERIES_MADE) == 600);

        List.of("sds43", "sds44", "sds255", "sds256", "sds299").forEach(bob::reportFailure);

        for (String id : List.of("sds44", "sds255", "sds256", "sds299")) {
            assertThat(next(alice.outcomes)).startsWith(id).contains("<sip:bob@mcx.example>", "unreadable");
        }
        assertThat(count(DistributionCounter.DELIVERIES_LOST)).isEqualTo(5);
    }
}
