package org.mcxplane.protocols.msrp;

/** What an {@link MsrpEndpoint} counts. */
public enum MsrpCounter {
    /** Frames answered with 400, or dropped, for their syntax. */
    MALFORMED_FRAMES,
    /** Requests for no session of ours, or for one that is bound to another connection. */
    MISDIRECTED_REQUESTS,
    /** Responses to a REPORT or to nothing. */
    STRAY_RESPONSES,
    /** Messages that we refused or gave up on. */
    REFUSED_MESSAGES,
    /** Sessions closed because a SEND stayed unanswered. */
    TRANSACTION_TIMEOUTS,
    /** Connections closed because too many were unbound, or because they stayed so. */
    UNBOUND_CONNECTIONS_CLOSED
}
