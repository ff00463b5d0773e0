package org.mcxplane.bench.row;

import java.time.Duration;

/**
 * How long and how large a run is.
 *
 * @param warmUp the longest that a JVM gets before a row
 * @param members of the large group
 * @param sessions that are held idle
 * @param settle how long a server is left alone before its memory is read, for SIP's timers to run out
 */
public record Lengths(
        Duration warmUp, Duration round, int rounds, int members, int sessions, Duration mixed, Duration settle) {
    public static final Lengths FULL = new Lengths(
            Duration.ofSeconds(150),
            Duration.ofSeconds(1),
            15,
            1000,
            10_000,
            Duration.ofMinutes(20),
            Duration.ofSeconds(70));
    public static final Lengths QUICK = new Lengths(
            Duration.ofSeconds(10),
            Duration.ofSeconds(1),
            3,
            1000,
            10_000,
            Duration.ofSeconds(15),
            Duration.ofSeconds(33));

    public Lengths {
        if (rounds < 1 || sessions < 1 || round.isZero()) {
            throw new IllegalArgumentException("--round, --rounds and --sessions must be over 0");
        }
        if (members < 20) {
            throw new IllegalArgumentException("--members must be 20 or more, since a tenth of them are a group too");
        }
    }
}
