package org.mcxplane.protocols.msrp;

/** The fate of one message that we send. Called on the session's event loop. */
public interface SendListener {
    /** Chunks of this many octets have got 200 so far, and more are to come. */
    default void progressed(long octets) {}

    /** Every chunk got 200. This is the last call unless the message asked for a success report. */
    void accepted();

    /** A success REPORT has come, for any part. Its comment may say more than OK. */
    default void reported(Status success) {}

    /** Success REPORTs cover the whole message. The last call. */
    void confirmed();

    /** An error response, a failure REPORT or the end of the session stopped the message. The last call. */
    void failed(Status cause);
}
