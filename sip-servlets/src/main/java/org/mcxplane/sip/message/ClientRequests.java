package org.mcxplane.sip.message;

import java.io.IOException;
import java.util.Optional;
import javax.servlet.sip.ServletParseException;
import javax.servlet.sip.SipApplicationSession;
import javax.servlet.sip.SipFactory;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.SipURI;
import javax.servlet.sip.URI;
import org.mcxplane.media.cluster.Binding;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.sip.FeatureTags;
import org.mcxplane.protocols.usage.UsageType;

/** Makes the initial requests that the server sends to a client or another function (TS 24.282 9.2.3.3.4, 12.2.2.2). */
public final class ClientRequests {
    /** The mapping in sip.xml passes over requests with this name, or the container would hand ours back to us. */
    private static final String DISPLAY_NAME = "MCX-Media-Plane";

    private final SipFactory factory;
    private final McdataId serviceIdentity;
    private final ImsCore core;
    private final Flows flows;

    public ClientRequests(SipFactory factory, McdataId serviceIdentity, ImsCore core, Flows flows) {
        this.flows = flows;
        this.core = core;
        this.factory = factory;
        this.serviceIdentity = serviceIdentity;
    }

    public SipApplicationSession newApplicationSession() {
        return factory.createApplicationSession();
    }

    /** @param cause of the request that this one follows from */
    public SipServletRequest create(
            SipApplicationSession session,
            String method,
            Service service,
            Binding client,
            Optional<PassedHeaders> cause)
            throws IOException {
        SipServletRequest request = toClient(session, method, client);
        name(service, request);
        cause.ifPresent(received -> received.toClient(request, core));
        return request;
    }

    /** The MESSAGE that announces a bearer (TS 24.379 14.2.2.2), without its body. */
    public SipServletRequest announcement(UsageType type, Binding client) throws IOException {
        SipServletRequest request = toClient(newApplicationSession(), "MESSAGE", client);
        request.setHeader("P-Asserted-Service", type.icsi());
        request.setHeader("Accept-Contact", type.acceptContact());
        return request;
    }

    private SipServletRequest toClient(SipApplicationSession session, String method, Binding client)
            throws IOException {
        try {
            SipServletRequest request =
                    create(session, method, factory.createURI(client.identity().uri()));
            if (client instanceof Binding.AtContact registered) {
                request.setRequestURI(target(registered));
                if (!core.isPresent()) {
                    flows.route(registered, request);
                }
            }
            return request;
        } catch (ServletParseException e) {
            throw new IOException("cannot address " + client.identity() + ": " + e.getMessage(), e);
        }
    }

    /** @param cause of the request that this one follows from */
    public SipServletRequest toFunction(
            SipApplicationSession session, String method, Service service, String uri, Optional<PassedHeaders> cause)
            throws IOException {
        SipServletRequest request = toFunction(session, method, uri);
        name(service, request);
        cause.ifPresent(received -> received.toFunction(request));
        return request;
    }

    /** For what concerns MCData as a whole, and none of its services. */
    public SipServletRequest toFunction(SipApplicationSession session, String method, String uri) throws IOException {
        try {
            SipServletRequest request = create(session, method, factory.createURI(uri));
            request.setRequestURI(factory.createURI(uri));
            request.setHeader("P-Asserted-Service", Service.MCDATA_ICSI);
            return request;
        } catch (ServletParseException e) {
            throw new IOException("cannot address " + uri + ": " + e.getMessage(), e);
        }
    }

    private static void name(Service service, SipServletRequest request) {
        request.setHeader("P-Asserted-Service", service.icsi());
        FeatureTags.acceptContact(service).forEach(value -> request.addHeader("Accept-Contact", value));
    }

    private SipServletRequest create(SipApplicationSession session, String method, URI to)
            throws ServletParseException {
        SipServletRequest request = factory.createRequest(
                session,
                method,
                factory.createAddress(factory.createURI(serviceIdentity.uri()), DISPLAY_NAME),
                factory.createAddress(to));
        core.route(request);
        request.setHeader("P-Asserted-Identity", "<" + serviceIdentity + '>');
        return request;
    }

    /** A Contact that names no transport is reached as it registered, since it may listen on that one alone. */
    private SipURI target(Binding.AtContact client) throws ServletParseException {
        SipURI uri = (SipURI) factory.createURI(client.contact());
        if (uri.getTransportParam() == null && !uri.isSecure()) {
            uri.setTransportParam(client.transport());
        }
        return uri;
    }
}
