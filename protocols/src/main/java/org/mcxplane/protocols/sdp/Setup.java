package org.mcxplane.protocols.sdp;

/** The {@code a=setup} of an endpoint: whether it opens the connection, awaits it, or can do either (RFC 6135 4.2). */
public enum Setup {
    ACTIVE,
    PASSIVE,
    ACTPASS
}
