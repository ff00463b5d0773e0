package org.mcxplane.protocols.msrp;

/** What the sender of a SEND wants to hear (RFC 4975 7.1.4). */
enum FailureReport {
    YES,
    PARTIAL,
    NO;

    boolean wants(Status status) {
        return this == YES || (this == PARTIAL && !status.isSuccess());
    }
}
