package org.mcxplane.sip.dialog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class MailboxTest {
    private final ScheduledThreadPoolExecutor clock = new ScheduledThreadPoolExecutor(1);
    private final List<Object> seen = new ArrayList<>();
    private final Mailbox mailbox = new Mailbox(clock, failure -> seen.add(failure.getMessage()));

    @AfterEach
    void stop() {
        clock.shutdownNow();
    }

    @Test
    void aStepPostedFromAnotherWaitsForItEvenIfThatFails() {
        mailbox.post(() -> {
            mailbox.post(() -> seen.add("inner"));
            throw new IOException("outer");
        });
        assertThat(seen).containsExactly("outer", "inner");
    }

    @Test
    void stepsFromManyThreadsNeverOverlap() {
        IntStream.range(0, 100_000).parallel().forEach(i -> mailbox.post(() -> seen.add(i)));
        assertThat(seen).hasSize(100_000);
    }

    @Test
    void aTimerThatWasAlreadyDueDoesNotFireOnceCancelled() {
        Mailbox.Timer timer = mailbox.newTimer();
        mailbox.post(() -> {
            timer.set(Duration.ZERO, () -> seen.add("fired"));
            await().until(() -> clock.getCompletedTaskCount() == 1);
            timer.cancel();
        });
        assertThat(seen).isEmpty();
    }
}
