package org.mcxplane.ear.host;

import java.io.IOException;
import java.util.List;
import javax.servlet.sip.SipServlet;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.SipServletResponse;

/** A host platform's SIP application. It accepts everything, and shows in its answer what it was given. */
public final class EchoServlet extends SipServlet {
    private static final long serialVersionUID = 1L;

    @Override
    protected void doRequest(SipServletRequest request) throws IOException {
        if (List.of("ACK", "CANCEL").contains(request.getMethod())) {
            return;
        }
        SipServletResponse response = request.createResponse(SipServletResponse.SC_OK);
        response.setHeader("Echo-Uri", request.getRequestURI().toString());
        response.setHeader("Echo-Source", request.getInitialRemoteAddr());
        if (request.getPoppedRoute() != null) {
            response.setHeader("Echo-Popped-Route", request.getPoppedRoute().toString());
        }
        request.getHeaderNames()
                .forEachRemaining(name ->
                        request.getHeaders(name).forEachRemaining(value -> response.addHeader("Echo-" + name, value)));
        if (request.getContentLength() > 0) {
            response.setContent(request.getRawContent(), request.getContentType());
        }
        response.send();
    }
}
