package org.mcxplane.sip.message;

import java.util.Optional;
import javax.servlet.sip.SipServletMessage;
import javax.servlet.sip.SipSession;

/** Takes what the container delivers on one SIP session. It is called on the container's threads. */
public interface SessionHandler {
    /** A response, or a request within the session. */
    void received(SipServletMessage message);

    default void attachTo(SipSession session) {
        session.setAttribute(SessionHandler.class.getName(), this);
    }

    static Optional<SessionHandler> of(SipServletMessage message) {
        SipSession session = message.getSession(false);
        return session == null || !session.isValid()
                ? Optional.empty()
                : Optional.ofNullable((SessionHandler) session.getAttribute(SessionHandler.class.getName()));
    }
}
