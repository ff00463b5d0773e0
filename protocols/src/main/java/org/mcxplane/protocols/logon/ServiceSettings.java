package org.mcxplane.protocols.logon;

import java.nio.charset.StandardCharsets;
import org.mcxplane.protocols.sip.MimeBody;
import org.mcxplane.protocols.xml.Xml;

/** The event and the body (RFC 4354) of the PUBLISH that asks for service authorisation (TS 24.282 7.2.2). */
public final class ServiceSettings {
    public static final String EVENT = "poc-settings";

    private ServiceSettings() {}

    /** A client's entry, with no setting: MCData has no answer mode. */
    public static MimeBody of(String clientId) {
        String xml = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\r\n"
                + "<poc-settings xmlns=\"urn:oma:params:xml:ns:poc:poc-settings\"><entity id=\""
                + Xml.escape(clientId) + "\"/></poc-settings>";
        return MimeBody.of("application/poc-settings+xml", xml.getBytes(StandardCharsets.UTF_8));
    }
}
