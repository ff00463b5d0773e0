package org.mcxplane.sip.composition;

import static javax.servlet.sip.SipServletResponse.SC_BAD_EVENT;

import java.util.Optional;
import javax.servlet.sip.SipServletRequest;
import org.mcxplane.protocols.mcdata.WarningCode;
import org.mcxplane.protocols.sip.FeatureTags;
import org.mcxplane.sip.message.Bodies;
import org.mcxplane.sip.message.Headers;
import org.mcxplane.sip.message.Refusal;
import org.mcxplane.sip.registrar.Registrar;

/** Tells a request that was never meant for the media plane from one of ours that is wrong. */
public record ForeignRequests(Registrar registrar) {
    /** Whether another application may want a request that we would refuse. */
    public boolean includes(SipServletRequest request, Refusal refusal) {
        return request.isInitial()
                && switch (request.getMethod()) {
                    case "INVITE", "REFER" -> !namesMcdata(request);
                    case "MESSAGE" -> !namesMcdata(request) || !holdsNotifications(request) || isUncorrelated(refusal);
                    case "PUBLISH", "SUBSCRIBE" -> !namesMcdata(request) || refusal.status() == SC_BAD_EVENT;
                    case "REGISTER" -> !registrar.takes(request);
                    case "BYE", "UPDATE" -> false;
                    default -> true;
                };
    }

    private static boolean namesMcdata(SipServletRequest request) {
        return FeatureTags.namesMcdata(Headers.namingService(request));
    }

    /** TS 24.282 15 has message types that we cannot read. */
    private static boolean holdsNotifications(SipServletRequest request) {
        try {
            return Bodies.read(request).holdsOnlyNotifications();
        } catch (Refusal unreadable) {
            return false;
        }
    }

    /** Such a notification may be about an SDS that went by MESSAGE, or a file that went by HTTP. */
    private static boolean isUncorrelated(Refusal refusal) {
        return refusal.code().equals(Optional.of(WarningCode.NOTIFICATION_UNCORRELATED));
    }
}
