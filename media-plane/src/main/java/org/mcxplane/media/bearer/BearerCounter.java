package org.mcxplane.media.bearer;

/** What an {@link ActiveBearer} counts. */
public enum BearerCounter {
    /** Packets that were handed to the network. */
    PACKETS,
    /** Their octets, from the IP header on and without a tunnel's headers. */
    SENT_BYTES,
    /** What they would have been without our header compression; 0 on a bearer that has none. */
    UNCOMPRESSED_BYTES,
    /** Packets that were not: too large, refused by the socket, without an SRTP index, or sent after the bearer was lost. */
    DROPPED
}
