package org.mcxplane.media.broadcast;

/** What broadcast counts. Octets are those of messages, without any header. */
public enum BroadcastCounter {
    /** Octets that went on a bearer, each once however many listened. */
    AIRED_BYTES,
    /** Octets that a listener had from a bearer, and so was not sent by unicast. */
    HEARD_BYTES,
    /** Octets that went by unicast to a listener: repairs, and what it had missed before it listened. */
    REPAIRED_BYTES,
    /** Groups that were mapped to a subchannel. */
    MAPPINGS,
    /** Groups that stayed on unicast because their bearer had no subchannel or bit rate left. */
    SUBCHANNELS_EXHAUSTED
}
