package org.mcxplane.protocols.sdp;

/** The other end's offer or answer, read for one kind of media. */
public sealed interface Description permits MsrpDescription, TunnelDescription {}
