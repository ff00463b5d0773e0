package org.mcxplane.sip.dialog;

import java.io.IOException;
import javax.servlet.sip.Address;
import javax.servlet.sip.ServletParseException;
import javax.servlet.sip.SipServletMessage;
import javax.servlet.sip.SipURI;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.sip.FeatureTags;
import org.mcxplane.sip.message.Headers;

/**
 * How the server presents itself in the dialogs of one communication.
 *
 * @param sessionIdentity the user part of our Contact, which makes it the MCData session identity
 */
public record DialogHeaders(String sessionIdentity, Service service) {
    /** For an INVITE or UPDATE, or its 2xx. The container owns the Contact's address (JSR 289 4.1.3). */
    void addTo(SipServletMessage message) throws IOException {
        message.setHeader("Allow", Headers.ALLOW);
        try {
            Address contact = message.getAddressHeader("Contact");
            if (contact != null && contact.getURI() instanceof SipURI uri) {
                uri.setUser(sessionIdentity);
                contact.setParameter(service.featureTag(), "");
                contact.setParameter(FeatureTags.ICSI_REF, FeatureTags.icsiRef(service));
                // The value must be in quotes (RFC 3840 9). Some containers add them, and some do not.
                if (!contact.toString().contains(FeatureTags.ICSI_REF + "=\"")) {
                    contact.setParameter(FeatureTags.ICSI_REF, '"' + FeatureTags.icsiRef(service) + '"');
                }
                contact.setParameter("isfocus", "");
            }
        } catch (ServletParseException e) {
            throw new IOException("the container's Contact cannot be read", e);
        }
    }
}
