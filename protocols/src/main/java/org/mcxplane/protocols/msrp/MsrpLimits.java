package org.mcxplane.protocols.msrp;

import java.time.Duration;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The limits of an {@link MsrpEndpoint}.
 *
 * @param maxHeaderOctets of a frame's first line and headers together
 * @param maxHeaders in one frame
 * @param chunkOctets the largest body that we send, and the most of a received body that is held at a time
 * @param windowOctets how much a session sends before it waits for answers; also how much of the peer's data it takes
 *     out of order, or while pushing back
 * @param maxOpenMessages that a peer may have begun and not finished in one session
 * @param maxUnboundConnections accepted connections that carry no session yet
 * @param unboundTimeout how long such a connection may stay, and how long a released one gets to read the rest
 * @param bindTimeout from offer and answer to the first SEND
 * @param transactionTimeout how long a peer may answer nothing while a SEND is unanswered (RFC 4975 7.1.1)
 * @param messageIdleTimeout how long a peer may leave a message unfinished without sending more of it
 * @param matchSessionIdOnly whether a To-Path is matched by its session ID alone, for middleboxes that rewrite hosts
 */
public record MsrpLimits(
        int maxHeaderOctets,
        int maxHeaders,
        int chunkOctets,
        int windowOctets,
        int maxOpenMessages,
        int maxUnboundConnections,
        Duration unboundTimeout,
        Duration bindTimeout,
        Duration transactionTimeout,
        Duration messageIdleTimeout,
        boolean matchSessionIdOnly) {
    public static final MsrpLimits DEFAULTS = new MsrpLimits(
            16 * 1024,
            64,
            64 * 1024,
            512 * 1024,
            64,
            4096,
            Duration.ofSeconds(10),
            Duration.ofSeconds(30),
            Duration.ofSeconds(30),
            Duration.ofSeconds(60),
            false);

    /** What a frame counts for beside its body, so that a flood of empty ones meets the same limits. */
    static final int FRAME_COST = 256;

    public MsrpLimits {
        if (IntStream.of(maxHeaderOctets, maxHeaders, chunkOctets, windowOctets, maxOpenMessages, maxUnboundConnections)
                        .anyMatch(limit -> limit <= 0)
                || Stream.of(unboundTimeout, bindTimeout, transactionTimeout, messageIdleTimeout)
                        .anyMatch(time -> time.isNegative() || time.isZero())) {
            throw new IllegalArgumentException("every MSRP limit must be over zero");
        }
    }
}
