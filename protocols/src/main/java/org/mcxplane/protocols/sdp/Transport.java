package org.mcxplane.protocols.sdp;

import org.mcxplane.protocols.msrp.MsrpUri;

/** What an MSRP stream runs over (RFC 4975 8.1). */
public enum Transport {
    TLS("TCP/TLS/MSRP"),
    TCP("TCP/MSRP");

    final String protocol;

    Transport(String protocol) {
        this.protocol = protocol;
    }

    public static Transport of(MsrpUri uri) {
        return uri.secure() ? TLS : TCP;
    }
}
