package org.mcxplane.protocols.mcdata;

import java.util.Locale;

/** The media types of the bodies that MCData sends in SIP and MSRP, in lower case. */
public final class MediaTypes {
    /** Signalling payloads and notifications (TS 24.282 annex E.1). */
    public static final String SIGNALLING = "application/vnd.3gpp.mcdata-signalling";
    /** DATA PAYLOAD (TS 24.282 annex E.2). */
    public static final String PAYLOAD = "application/vnd.3gpp.mcdata-payload";
    /** A file in MSRP (TS 24.582 7.1.2.1). */
    public static final String FILE = "application/vnd.3gpp.mcdata-file";
    /** TS 24.282 annex D.1. */
    public static final String MCDATA_INFO = "application/vnd.3gpp.mcdata-info+xml";

    public static final String RESOURCE_LISTS = "application/resource-lists+xml";
    public static final String SDP = "application/sdp";
    public static final String MULTIPART_MIXED = "multipart/mixed";

    private MediaTypes() {}

    /** The type and subtype of a Content-Type value, in lower case and without parameters. */
    public static String of(String contentType) {
        int parameters = contentType.indexOf(';');
        return (parameters < 0 ? contentType : contentType.substring(0, parameters))
                .strip()
                .toLowerCase(Locale.ROOT);
    }
}
