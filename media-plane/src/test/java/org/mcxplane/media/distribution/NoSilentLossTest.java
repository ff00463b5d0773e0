package org.mcxplane.media.distribution;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.msrp.Status;

/** Whatever the participants do, and whenever, an acknowledged message arrives or its sender hears why not. */
class NoSilentLossTest extends DistributionFixture {
    private static final int MESSAGES = 30;

    static IntStream seeds() {
        return IntStream.range(0, 25);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void accountsForEveryAcknowledgedMessage(int seed) throws Exception {
        Random random = new Random(seed * 7919L);
        spoolOctets = random.nextBoolean() ? 64 * MIB : 300 * KIB;
        maxLagMessages = random.nextBoolean() ? 1000 : 12;
        openConnected(Service.STANDALONE_SDS, "bob", "carol");
        Map<String, String> sent = new LinkedHashMap<>();

        for (int i = 0; i < MESSAGES; i++) {
            String body = sds(random.nextInt(3) == 0 ? 400_000 + i : 1 + i).replace("\42".repeat(32), messageId(i));
            sent.put("sds" + i, body);
            try {
                alice.send("sds" + i, MULTIPART, body, random.nextBoolean());
            } catch (IllegalStateException releasedForWantOfRecipients) {
                break;
            }
            misbehave(random.nextBoolean() ? bob : carol, random.nextInt(40));
        }
        await().until(() -> count(DistributionCounter.MESSAGES_ACCEPTED) > 0 || !alice.outcomes.isEmpty());
        if (random.nextBoolean()) {
            bob.stall(false);
            carol.stall(false);
            await().until(() -> alice.outcomes.stream().anyMatch(line -> line.startsWith("sds" + (MESSAGES - 1)))
                    || released.contains("ended"));
        }
        List.<Runnable>of(alice::drop, alice.leg::leave, () -> {})
                .get(random.nextInt(3))
                .run();
        communication.release("the test is over");
        await().until(() -> released.contains("ended"));

        for (int i = 0; i < MESSAGES; i++) {
            if (alice.outcomes.contains("sds" + i + " accepted")) {
                assertAccountedFor(i, sent.get("sds" + i), bob);
                assertAccountedFor(i, sent.get("sds" + i), carol);
            }
        }
        assertThat(count(DistributionCounter.DELIVERIES_MADE) + count(DistributionCounter.DELIVERIES_LOST))
                .isGreaterThanOrEqualTo(2 * count(DistributionCounter.MESSAGES_ACCEPTED));
    }

    private static String messageId(int number) {
        return "\0".repeat(31) + (char) number;
    }

    private static void misbehave(Participant recipient, int choice) {
        switch (choice) {
            case 0 -> recipient.drop();
            case 1 -> recipient.leg.leave();
            case 2, 3 -> recipient.refusal = new Status(413, "no");
            case 4, 5, 6, 7 -> recipient.refusal = null;
            case 8, 9, 10, 11, 12 -> recipient.stall(true);
            case 13, 14 -> recipient.stall(false);
            default -> {}
        }
    }

    /** Every REPORT is repeated by SIP here, since the crossing time is long. */
    private void assertAccountedFor(int number, String body, Participant recipient) {
        boolean told = toldBySip.stream()
                .anyMatch(loss -> loss.recipient().equals(recipient.leg.user())
                        && loss.ids().messageId().equals(new UUID(0, number)));
        assertThat(told || recipient.received.contains(body))
                .as("message %d reached %s or was reported", number, recipient.leg.user())
                .isTrue();
    }
}
