package org.mcxplane.sip.message;

import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import javax.servlet.sip.SipServletRequest;

/**
 * The headers of a request that go on to the next leg (TS 24.229 5.7.5), by how far each may be seen. A session keeps
 * these for members who join later, and so need not keep the request.
 */
public final class PassedHeaders {
    /** RFC 4412, RFC 3261 20.26. */
    private static final List<String> PRIORITY = List.of("Resource-Priority", "Priority");

    /** These stay in the network: the core removes them before a client (RFC 7315 4.5, 4.6). */
    private static final List<String> CHARGING = List.of("P-Charging-Vector", "P-Charging-Function-Addresses");

    /** Where the sender is concerns no recipient (RFC 7315 4.4). */
    private static final List<String> ACCESS = List.of("P-Access-Network-Info");

    private record Line(String name, String value) {}

    private final List<Line> lines;
    private final List<String> identities;
    /** Negative if it had no Max-Forwards. */
    private final int hops;

    public PassedHeaders(SipServletRequest received) {
        lines = List.copyOf(Stream.of(PRIORITY, CHARGING, ACCESS)
                .flatMap(List::stream)
                .flatMap(name -> Headers.all(received, name).stream().map(value -> new Line(name, value)))
                .toList());
        List<String> asserted = Headers.all(received, Identities.ASSERTED);
        identities = asserted.isEmpty() ? List.of("<" + received.getFrom().getURI() + '>') : List.copyOf(asserted);
        hops = received.getMaxForwards();
    }

    void toClient(SipServletRequest request, ImsCore core) {
        passOn(name -> PRIORITY.contains(name) || (core.isPresent() && CHARGING.contains(name)), request);
    }

    void toFunction(SipServletRequest request) {
        passOn(name -> true, request);
    }

    private void passOn(Predicate<String> seen, SipServletRequest request) {
        lines.stream()
                .filter(line -> seen.test(line.name()))
                .forEach(line -> request.addHeader(line.name(), line.value()));
        // A function refuses a request that has no hop left, which bounds a loop (RFC 7332 3).
        if (hops >= 0) {
            request.setMaxForwards(Math.max(0, hops - 1));
        }
    }

    /** Has a request of ours assert the identities of the one that we received. */
    public void assertIdentitiesIn(SipServletRequest request) {
        request.removeHeader(Identities.ASSERTED);
        identities.forEach(value -> request.addHeader(Identities.ASSERTED, value));
    }
}
