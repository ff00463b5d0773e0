package org.mcxplane.bench;

import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mcxplane.bench.row.Lengths;
import picocli.CommandLine.Option;

/** The options that say how long and how large a run is. Each overrides its part of the full or the quick run. */
final class LengthOptions {
    @Option(names = "--quick", description = "Shorter lengths: those in brackets below.")
    private boolean quick;

    @Option(
            names = "--warm-up",
            paramLabel = "SECONDS",
            description = "The longest that a JVM gets before a row. Default: 150 (10)")
    private @Nullable Double warmUp;

    @Option(names = "--round", paramLabel = "SECONDS", description = "Of one round. Default: 1")
    private @Nullable Double round;

    @Option(names = "--rounds", paramLabel = "N", description = "For each relay in a row. Default: 15 (3)")
    private @Nullable Integer rounds;

    @Option(names = "--members", paramLabel = "N", description = "Of the large group. Default: 1000")
    private @Nullable Integer members;

    @Option(names = "--sessions", paramLabel = "N", description = "That are held idle. Default: 10000")
    private @Nullable Integer sessions;

    @Option(names = "--mixed", paramLabel = "SECONDS", description = "Of the mixed run. Default: 1200 (15)")
    private @Nullable Double mixed;

    @Option(
            names = "--settle",
            paramLabel = "SECONDS",
            description = "Of quiet before memory is read. Default: 70 (33)")
    private @Nullable Double settle;

    Lengths lengths() {
        Lengths base = quick ? Lengths.QUICK : Lengths.FULL;
        return new Lengths(
                time(warmUp, base.warmUp()),
                time(round, base.round()),
                Objects.requireNonNullElse(rounds, base.rounds()),
                Objects.requireNonNullElse(members, base.members()),
                Objects.requireNonNullElse(sessions, base.sessions()),
                time(mixed, base.mixed()),
                time(settle, base.settle()));
    }

    private static Duration time(@Nullable Double seconds, Duration otherwise) {
        if (seconds != null && !(seconds >= 0 && seconds <= Duration.ofDays(30).toSeconds())) {
            throw new IllegalArgumentException("a time is " + seconds + " s, but must be from 0 to 30 days");
        }
        return seconds == null ? otherwise : Duration.ofMillis(Math.round(seconds * 1000));
    }
}
