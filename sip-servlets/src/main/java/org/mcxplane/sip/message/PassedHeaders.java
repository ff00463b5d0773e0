package org.mcxplane.sip.message;

import java.util.List;
import javax.servlet.sip.SipServletRequest;

/** Which headers of a request go on to the next leg (TS 24.229 5.7.5), by how far each may be seen. */
final class PassedHeaders {
    /** RFC 4412, RFC 3261 20.26. */
    private static final List<String> PRIORITY = List.of("Resource-Priority", "Priority");

    /** These stay in the network: the core removes them before a client (RFC 7315 4.5, 4.6). */
    private static final List<String> CHARGING = List.of("P-Charging-Vector", "P-Charging-Function-Addresses");

    /** Where the sender is concerns no recipient (RFC 7315 4.4). */
    private static final List<String> ACCESS = List.of("P-Access-Network-Info");

    private PassedHeaders() {}

    static void toClient(SipServletRequest received, SipServletRequest request, ImsCore core) {
        copy(PRIORITY, received, request);
        if (core.isPresent()) {
            copy(CHARGING, received, request);
        }
    }

    static void toFunction(SipServletRequest received, SipServletRequest request) {
        List.of(PRIORITY, CHARGING, ACCESS).forEach(names -> copy(names, received, request));
    }

    private static void copy(List<String> names, SipServletRequest received, SipServletRequest request) {
        names.forEach(name -> Headers.all(received, name).forEach(value -> request.addHeader(name, value)));
    }
}
