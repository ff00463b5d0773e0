package org.mcxplane.sip.composition;

import static javax.servlet.sip.SipServletResponse.SC_LOOP_DETECTED;

import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import javax.servlet.ServletContext;
import javax.servlet.sip.Address;
import javax.servlet.sip.Proxy;
import javax.servlet.sip.SipApplicationSession;
import javax.servlet.sip.SipServlet;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.SipSessionsUtil;
import javax.servlet.sip.SipURI;
import javax.servlet.sip.TooManyHopsException;
import org.mcxplane.protocols.text.Printable;
import org.mcxplane.sip.message.Headers;
import org.mcxplane.sip.message.Refusal;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Passes a request on to the container's next application, by proxying it without staying in its dialog.
 *
 * <p>No API says whether there is a next application, and without one a container sends the request out to the network.
 * So it is given a Route to this container. The next application finds that Route popped; if there is none, the
 * request comes back here and gets the refusal that was put aside for it.
 */
public final class NextApplication {
    private static final Logger LOG = LoggerFactory.getLogger(NextApplication.class);
    private static final String MARK = "mcx-unclaimed";
    private static final String REFUSAL = Refusal.class.getName();
    private static final List<String> PREFERRED_TRANSPORTS = List.of("udp", "tcp");

    /** @param description of the request as it first came, with its real source */
    private record PutAside(Refusal refusal, String description) implements Serializable {}

    private final ServletContext context;

    public NextApplication(ServletContext context) {
        this.context = context;
    }

    /** @param refusal the answer if no application takes the request */
    public void offer(SipServletRequest request, Refusal refusal) {
        try {
            SipURI route = routeBack(request);
            Proxy proxy = request.getProxy();
            proxy.setRecordRoute(false);
            proxy.setRecurse(false);
            proxy.setSupervised(false);
            request.getApplicationSession().setAttribute(REFUSAL, new PutAside(refusal, Headers.describe(request)));
            request.pushRoute(route);
            proxy.proxyTo(request.getRequestURI());
        } catch (TooManyHopsException | RuntimeException e) {
            LOG.info("{} cannot be passed on: {}", Headers.describe(request), Printable.line(e.toString()));
            refusal.send(request);
        }
    }

    /** Answers a request that has come back. It now seems to come from this machine, so it must never be served. */
    public boolean refuseIfUnclaimed(SipServletRequest request) {
        Optional<String> mark = Optional.of(request)
                .filter(SipServletRequest::isInitial)
                .map(SipServletRequest::getPoppedRoute)
                .map(route -> route.getURI().getParameter(MARK));
        mark.ifPresent(found -> refusalOf(found)
                .ifPresentOrElse(
                        aside -> aside.refusal().send(request, aside.description()),
                        () -> new Refusal(SC_LOOP_DETECTED, "no application takes this request").send(request)));
        return mark.isPresent();
    }

    private Optional<PutAside> refusalOf(String mark) {
        try {
            SipSessionsUtil sessions = (SipSessionsUtil) context.getAttribute(SipServlet.SIP_SESSIONS_UTIL);
            String id = new String(HexFormat.of().parseHex(mark), StandardCharsets.UTF_8);
            return Optional.ofNullable(sessions.getApplicationSessionById(id))
                    .filter(SipApplicationSession::isValid)
                    .map(session -> (PutAside) session.getAttribute(REFUSAL));
        } catch (IllegalArgumentException notOurMark) {
            return Optional.empty();
        }
    }

    /** It keeps the user and parameters of the Route that led here, by which an IMS core tells the session case. */
    private SipURI routeBack(SipServletRequest request) {
        SipURI own = ownAddress();
        Address popped = request.getPoppedRoute();
        SipURI route = (SipURI) (popped != null && popped.getURI().isSipURI() ? popped.getURI() : own).clone();
        route.setSecure(own.isSecure());
        route.setHost(own.getHost());
        route.setPort(own.getPort());
        route.setTransportParam(own.getTransportParam());
        route.removeParameter("maddr");
        route.setLrParam(true);
        byte[] session = request.getApplicationSession().getId().getBytes(StandardCharsets.UTF_8);
        route.setParameter(MARK, HexFormat.of().formatHex(session));
        return route;
    }

    /** TCP takes a request of any size, and TLS would need the container to trust itself. */
    private SipURI ownAddress() {
        return ((List<?>) context.getAttribute(SipServlet.OUTBOUND_INTERFACES))
                .stream()
                        .map(SipURI.class::cast)
                        .max(Comparator.comparing(
                                uri -> PREFERRED_TRANSPORTS.indexOf(String.valueOf(uri.getTransportParam()))))
                        .orElseThrow();
    }
}
