package org.mcxplane.sip.disposition;

/** What becomes of the notifications that the server sends. */
enum DispositionCounter {
    /** Notifications of a recipient that a client of the original sender accepted. */
    RELAYS_DELIVERED,
    /** Those that none accepted. */
    RELAYS_FAILED,
    /** Our own notifications of a loss that a client of the sender accepted. */
    LOSS_MESSAGES_DELIVERED,
    /** Those that none accepted: the log is then the only trace of the loss. */
    LOSS_MESSAGES_FAILED
}
