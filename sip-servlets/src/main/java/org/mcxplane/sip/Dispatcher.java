package org.mcxplane.sip;

import static javax.servlet.sip.SipServletResponse.SC_FORBIDDEN;
import static javax.servlet.sip.SipServletResponse.SC_METHOD_NOT_ALLOWED;
import static javax.servlet.sip.SipServletResponse.SC_OK;

import java.io.IOException;
import javax.servlet.sip.SipFactory;
import javax.servlet.sip.SipServletRequest;
import org.mcxplane.media.node.MediaPlane;
import org.mcxplane.media.settings.Catalogue;
import org.mcxplane.sip.message.Refusal;
import org.mcxplane.sip.registrar.Registrar;

/** Hands each request from a trusted peer to the part that it is for. */
final class Dispatcher {
    private final MediaPlane plane;
    private final Registrar registrar;

    Dispatcher(MediaPlane plane, SipFactory factory) {
        this.plane = plane;
        registrar = new Registrar(plane, factory);
    }

    void request(SipServletRequest request) throws IOException {
        try {
            if (!plane.settings().get(Catalogue.SIP_TRUSTED_PEERS).contains(request.getInitialRemoteAddr())) {
                throw new Refusal(SC_FORBIDDEN, "not a trusted peer");
            }
            switch (request.getMethod()) {
                case "REGISTER" -> registrar.register(request);
                case "OPTIONS" -> request.createResponse(SC_OK).send();
                default -> throw new Refusal(SC_METHOD_NOT_ALLOWED, "the method is not served");
            }
        } catch (Refusal refusal) {
            refusal.send(request);
        }
    }
}
