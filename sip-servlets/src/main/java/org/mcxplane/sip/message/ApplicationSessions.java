package org.mcxplane.sip.message;

import javax.servlet.sip.SipApplicationSession;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides how long the container keeps an application session. */
public final class ApplicationSessions {
    private static final Logger LOG = LoggerFactory.getLogger(ApplicationSessions.class);

    /** Long enough for the last transactions to end (RFC 3261 17.1.1.2). */
    private static final int MINUTES_AFTER_END = 1;

    private ApplicationSessions() {}

    /** Until {@link #letExpire}. */
    public static void keep(SipApplicationSession session) {
        session.setInvalidateWhenReady(false);
        session.setExpires(0);
    }

    public static void letExpire(SipApplicationSession session) {
        try {
            session.setExpires(MINUTES_AFTER_END);
            session.setInvalidateWhenReady(true);
        } catch (IllegalStateException e) {
            LOG.debug("The container has ended an application session already", e);
        }
    }
}
