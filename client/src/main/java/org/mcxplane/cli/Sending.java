package org.mcxplane.cli;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.mcxplane.cli.show.Events;
import org.mcxplane.cli.show.Verdict;
import org.mcxplane.client.ClientBuilder;
import org.mcxplane.client.Delivery;
import org.mcxplane.client.Disposition;
import org.mcxplane.client.Loss;
import org.mcxplane.client.McdataClient;
import org.mcxplane.client.Outcome;
import org.mcxplane.client.Target;
import picocli.CommandLine.Option;

/** What {@code send} and {@code send-file} share: their options, and the way from the start to the exit status. */
final class Sending {
    /** Starts the one delivery of a command. */
    interface Start {
        Delivery with(McdataClient client) throws IOException;
    }

    @Option(
            names = "--conversation",
            paramLabel = "UUID",
            converter = Id.class,
            description = "The conversation. Default: a new one")
    @Nullable
    UUID conversation;

    @Option(
            names = "--reply-to",
            paramLabel = "UUID",
            converter = Id.class,
            description = "The ID of the message that this one answers.")
    @Nullable
    UUID replyTo;

    @Option(
            names = "--no-confirm",
            description = "Leave once the server has it, without learning whether the recipients do.")
    private boolean unconfirmed;

    @Option(
            names = "--timeout",
            paramLabel = "SECONDS",
            converter = Seconds.class,
            description = "How long to wait for the confirmation once the server has it. Default: 600")
    private @Nullable Duration timeout;

    @Option(
            names = "--wait",
            paramLabel = "SECONDS",
            converter = Seconds.class,
            description = "How long to stay for the notifications of --notify. Default: 3")
    private Duration wait = Duration.ofSeconds(3);

    /**
     * Sends, prints the outcome, and fails unless it is a success.
     *
     * @param lastWords the notifications after which a recipient sends no more; none if none were asked for
     */
    void run(ClientOptions options, Target target, Set<Disposition.Kind> lastWords, Start start)
            throws IOException, InterruptedException {
        Events events = options.events();
        CountDownLatch heard = new CountDownLatch(1);
        ClientBuilder builder = options.builder().onDisposition(notification -> {
            if (!lastWords.isEmpty()) {
                events.disposition(notification);
            }
            if (!target.isGroup() && lastWords.contains(notification.kind())) {
                heard.countDown();
            }
        });
        if (timeout != null) {
            builder.confirmWithin(timeout);
        }
        Delivery delivery;
        Outcome outcome;
        try (McdataClient client = options.start(unconfirmed ? builder.withoutConfirmation() : builder)) {
            delivery = start.with(client);
            OnSignal stop = new OnSignal(delivery::cancel, client::close);
            try {
                outcome = delivery.await();
                boolean nobodyLeft = !target.isGroup() && !outcome.losses().isEmpty();
                if (!lastWords.isEmpty() && !nobodyLeft) {
                    heard.await(wait.toMillis(), TimeUnit.MILLISECONDS);
                }
            } finally {
                stop.withdraw();
            }
        }
        Verdict verdict = verdict(outcome, delivery.losses());
        events.outcome(verdict, target, delivery, outcome.storedFor());
        if (!verdict.isSuccess()) {
            throw new IOException(failure(delivery.losses()));
        }
    }

    private Verdict verdict(Outcome outcome, List<Loss> losses) {
        if (!losses.isEmpty()) {
            return Verdict.UNDELIVERED;
        }
        if (!outcome.storedFor().isEmpty()) {
            return Verdict.STORED;
        }
        return outcome.confirmed() ? Verdict.DELIVERED : unconfirmed ? Verdict.ACCEPTED : Verdict.UNCONFIRMED;
    }

    static String failure(List<Loss> losses) {
        return losses.isEmpty()
                ? "the server took it, but never confirmed that it was delivered"
                : losses.stream().map(Loss::toString).collect(Collectors.joining("; "));
    }
}
