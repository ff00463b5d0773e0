package org.mcxplane.media.settings;

/** Which MSRP legs run over TLS. */
public enum TlsUse {
    /** {@link #OPTIONAL} on loopback, {@link #REQUIRED} elsewhere. */
    AUTO,
    /** All. Nothing listens for plain TCP. */
    REQUIRED,
    /** All that we offer. An offer of plain TCP is taken too. */
    OFFERED,
    /** Those of a communication whose sender offers TLS. */
    OPTIONAL
}
