package org.mcxplane.media.distribution;

import java.time.Duration;

/**
 * The limits of a {@link Distribution}.
 *
 * @param memoryOctets that one communication holds for recipients who are behind, before it spills to the spool
 * @param nodeMemoryOctets the same for all communications together
 * @param spoolOctets of all spool files together
 * @param maxLagOctets how far one recipient may fall behind
 * @param maxLagMessages the same in messages
 * @param maxFramingOctets of an SDS beside its payload data: MIME framing and signalling
 * @param ledgerEntries how many message IDs are kept to correlate disposition notifications
 * @param pushBackTime how long a sender is held up, when all its recipients are behind, before the spool takes over
 * @param confirmTimeout how long a recipient has for a success REPORT that was asked for, after its last 200
 * @param idleTimeout how long the sender of a standalone SDS or a file may stay with nothing under way
 * @param linger how long SIP and MSRP wait for each other when a leg ends, since either can overtake the other
 * @param crossingTime a failure REPORT sent less than this before the sender's BYE may be unread, and is told again
 */
public record DistributionLimits(
        long memoryOctets,
        long nodeMemoryOctets,
        long spoolOctets,
        long maxLagOctets,
        int maxLagMessages,
        int maxFramingOctets,
        int ledgerEntries,
        Duration pushBackTime,
        Duration confirmTimeout,
        Duration idleTimeout,
        Duration linger,
        Duration crossingTime) {
    public static final DistributionLimits DEFAULTS = new DistributionLimits(
            4L << 20,
            64L << 20,
            16L << 30,
            4L << 30,
            20_000,
            256 << 10,
            100_000,
            Duration.ofSeconds(2),
            Duration.ofSeconds(30),
            Duration.ofSeconds(30),
            Duration.ofSeconds(1),
            Duration.ofSeconds(5));
}
