package org.mcxplane.sip.message;

import java.util.List;
import java.util.Optional;
import javax.servlet.sip.Address;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.SipURI;
import javax.servlet.sip.URI;
import org.mcxplane.media.spi.PublicIdentity;

/** Finds the public identities in a request from a trusted peer. */
public final class Identities {
    static final String ASSERTED = "P-Asserted-Identity";

    private Identities() {}

    /** P-Asserted-Identity, which may hold a SIP and a tel URI (RFC 3325 9.1), else From. */
    public static List<PublicIdentity> ofSender(SipServletRequest request) throws Refusal {
        List<Address> asserted = Headers.addresses(request, ASSERTED);
        return (asserted.isEmpty() ? List.of(request.getFrom()) : asserted)
                .stream().flatMap(address -> of(address).stream()).toList();
    }

    /** The address of record (RFC 3261 10.3 step 5): without port and parameters. */
    public static Optional<PublicIdentity> of(Address address) {
        URI uri = address.getURI();
        String text = uri instanceof SipURI sip
                ? "sip:" + (sip.getUser() == null ? "" : sip.getUser() + '@') + sip.getHost()
                : String.valueOf(uri).replaceFirst(";.*", "");
        try {
            return Optional.of(new PublicIdentity(text));
        } catch (IllegalArgumentException e) {
            return Optional.empty();
        }
    }
}
