package org.mcxplane.sip.message;

import static javax.servlet.sip.SipServletResponse.SC_FORBIDDEN;

import java.util.List;
import java.util.Optional;
import javax.servlet.sip.ServletParseException;
import javax.servlet.sip.SipFactory;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.SipURI;
import org.mcxplane.media.settings.Catalogue;
import org.mcxplane.media.settings.Settings;
import org.mcxplane.media.spi.PublicIdentity;

/** The IMS core that this node is an application server of, if it has one (the ISC interface, TS 24.229 5.7). */
public final class ImsCore {
    private final SipFactory factory;
    private final Optional<String> outboundProxy;

    public ImsCore(SipFactory factory, Settings settings) {
        this.factory = factory;
        outboundProxy = settings.get(Catalogue.SIP_OUTBOUND_PROXY);
    }

    public boolean isPresent() {
        return outboundProxy.isPresent();
    }

    /** Behind a core From is whatever the client wrote, so only P-Asserted-Identity counts (RFC 3325). */
    public List<PublicIdentity> identitiesOfSender(SipServletRequest request) throws Refusal {
        if (isPresent() && request.getHeader(Identities.ASSERTED) == null) {
            throw new Refusal(SC_FORBIDDEN, "the IMS core has not asserted who the sender is");
        }
        return Identities.ofSender(request);
    }

    /** Sends an initial request of ours by way of the core (RFC 3261 8.1.2). Later ones follow its Record-Route. */
    void route(SipServletRequest request) throws ServletParseException {
        if (outboundProxy.isPresent()) {
            SipURI route = (SipURI) factory.createURI(outboundProxy.get());
            route.setLrParam(true);
            request.pushRoute(route);
        }
    }
}
