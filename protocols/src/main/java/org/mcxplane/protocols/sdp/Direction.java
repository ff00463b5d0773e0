package org.mcxplane.protocols.sdp;

/** Which way messages go, as seen by the endpoint whose SDP it is (RFC 3264 5.1). */
enum Direction {
    SENDRECV,
    SENDONLY,
    RECVONLY,
    INACTIVE;

    boolean sends() {
        return this == SENDRECV || this == SENDONLY;
    }

    boolean receives() {
        return this == SENDRECV || this == RECVONLY;
    }

    /** What is left of this direction when the other end has the given one (RFC 3264 6.1). */
    Direction facing(Direction remote) {
        boolean receives = receives() && remote.sends();
        if (sends() && remote.receives()) {
            return receives ? SENDRECV : SENDONLY;
        }
        return receives ? RECVONLY : INACTIVE;
    }
}
