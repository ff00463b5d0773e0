package org.mcxplane.protocols.msrp;

import java.time.Duration;

/** The default limits with one or two made small. */
final class Limits {
    private Limits() {}

    static MsrpLimits sized(int headerOctets, int headers, int chunk, int window) {
        MsrpLimits d = MsrpLimits.DEFAULTS;
        return new MsrpLimits(
                headerOctets,
                headers,
                chunk,
                window,
                4,
                2,
                d.unboundTimeout(),
                d.bindTimeout(),
                d.transactionTimeout(),
                d.messageIdleTimeout(),
                false);
    }

    static MsrpLimits timed(Duration unbound, Duration bind, Duration transaction, Duration idle) {
        return new MsrpLimits(4096, 16, 4096, 65_536, 4, 2, unbound, bind, transaction, idle, false);
    }

    static MsrpLimits matchingSessionIdOnly() {
        MsrpLimits d = MsrpLimits.DEFAULTS;
        return new MsrpLimits(
                4096,
                16,
                4096,
                65_536,
                4,
                2,
                d.unboundTimeout(),
                d.bindTimeout(),
                d.transactionTimeout(),
                d.messageIdleTimeout(),
                true);
    }
}
