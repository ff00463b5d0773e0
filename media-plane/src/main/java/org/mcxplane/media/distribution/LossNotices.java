package org.mcxplane.media.distribution;

import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Sees that one sender learns of its losses. Nothing acknowledges a REPORT, and a client hangs up as soon as its last
 * chunk is answered (TS 24.582 6.1.1.2.1), so a loss that was reported but may be unread is told again by SIP.
 */
final class LossNotices {
    /** Bounds the memory. Older REPORTs have had the most time to be read. */
    private static final int MAX_REMEMBERED = 4096;

    private record Reported(Loss loss, long nanos) {}

    private final Communication communication;
    private final Deque<Reported> reported = new ArrayDeque<>(0);

    LossNotices(Communication communication) {
        this.communication = communication;
    }

    void add(Loss loss, boolean byReport) {
        if (!byReport) {
            tell(loss);
            return;
        }
        reported.add(new Reported(loss, now()));
        if (reported.size() > MAX_REMEMBERED) {
            tellIfUnread(reported.remove(), true);
        }
    }

    /** @param byItself whether the sender hung up, which shows that it lived to read the older REPORTs */
    void senderLeft(boolean byItself) {
        reported.forEach(each -> tellIfUnread(each, byItself));
        reported.clear();
    }

    private void tellIfUnread(Reported report, boolean senderReads) {
        if (!senderReads
                || now() - report.nanos()
                        < communication.distribution.limits.crossingTime().toNanos()) {
            tell(report.loss());
        }
    }

    private void tell(Loss loss) {
        communication.signal(events -> events.undelivered(loss));
    }

    private long now() {
        return communication.loop.ticker().nanoTime();
    }
}
