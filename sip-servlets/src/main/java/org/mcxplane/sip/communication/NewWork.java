package org.mcxplane.sip.communication;

import static javax.servlet.sip.SipServletResponse.SC_SERVICE_UNAVAILABLE;

import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import javax.servlet.sip.SipServletRequest;
import org.mcxplane.media.distribution.Plan;
import org.mcxplane.media.node.MediaPlane;
import org.mcxplane.media.settings.Catalogue;
import org.mcxplane.media.settings.OperationSettings;
import org.mcxplane.media.settings.Setting;
import org.mcxplane.protocols.mcdata.MalformedMessageException;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mcdata.McdataInfo;
import org.mcxplane.protocols.sip.McdataBodies;
import org.mcxplane.protocols.sip.Referral;
import org.mcxplane.sip.message.Bodies;
import org.mcxplane.sip.message.Headers;
import org.mcxplane.sip.message.Identities;
import org.mcxplane.sip.message.Refusal;
import org.mcxplane.sip.message.Users;
import org.mcxplane.sip.routing.Routes;

/** Turns new communications away from a node that drains or is overloaded, and shows the operator every one that was refused. */
public final class NewWork {
    private final MediaPlane plane;
    private final Users users;
    private final Routes routes;

    NewWork(MediaPlane plane, Users users) {
        this.plane = plane;
        this.users = users;
        routes = new Routes(plane.settings());
    }

    /** @throws Refusal with Retry-After, on which a proxy tries another node (RFC 3261 21.5.4) */
    public void requireServing() throws Refusal {
        if (!plane.drain().isServing()) {
            throw unavailable("the server is stopping", OperationSettings.DRAIN_RETRY_AFTER);
        }
    }

    /** A controlling function's request is let in: its communication is running, and may owe the callee a message. */
    void requireRoom(SipServletRequest request) throws Refusal {
        boolean fromControllingFunction = routes.isFromNode(request) && InitialRequest.isFromFocus(request);
        if (!fromControllingFunction && !plane.overload().admits()) {
            throw unavailable("the server is overloaded", OperationSettings.OVERLOAD_RETRY_AFTER);
        }
    }

    /** A caller has been sent its 200. Run the result when its ACK comes. */
    Runnable answered() {
        return plane.overload().answered();
    }

    private Refusal unavailable(String cause, Setting<Duration> pause) {
        return new Refusal(SC_SERVICE_UNAVAILABLE, cause)
                .with(
                        Refusal.RETRY_AFTER,
                        Long.toString(plane.settings().get(pause).toSeconds()));
    }

    /** Does nothing for a request that asks for no communication. The parties are as the request names them. */
    public void refused(SipServletRequest request, Refusal refusal) {
        if (!request.isInitial() || !Set.of("INVITE", "REFER").contains(request.getMethod())) {
            return;
        }
        McdataBodies bodies = bodies(request);
        Optional<McdataInfo> info = bodies.info();
        plane.observation()
                .refused(
                        info.flatMap(McdataInfo::requestType)
                                .map(type -> Plan.kindOf(type.service()))
                                .orElse(request.getMethod()),
                        sender(request, info),
                        info.flatMap(McdataInfo::callingGroup)
                                .or(() -> bodies.targets().stream().findFirst())
                                .or(() -> info.flatMap(McdataInfo::requestUri)),
                        "refused with " + refusal.status() + ' ' + refusal.getMessage() + ": "
                                + Headers.describe(request));
    }

    /** Nothing is read that was refused unread: a stranger's body, or one over the limit. */
    private McdataBodies bodies(SipServletRequest request) {
        if (!plane.settings().get(Catalogue.SIP_TRUSTED_PEERS).contains(request.getInitialRemoteAddr())
                || request.getContentLength() > plane.settings().get(Catalogue.SIP_MAX_BODY)) {
            return McdataBodies.NONE;
        }
        try {
            return request.getMethod().equals("REFER")
                    ? Referral.read(request.getContentType(), request.getRawContent())
                            .orElse(McdataBodies.NONE)
                    : Bodies.read(request);
        } catch (Refusal | MalformedMessageException | IOException unreadable) {
            return McdataBodies.NONE;
        }
    }

    /** By the directory too, since not being logged on is a common cause. */
    private Optional<McdataId> sender(SipServletRequest request, Optional<McdataInfo> info) {
        try {
            return Identities.ofSender(request).stream()
                    .flatMap(identity ->
                            users
                                    .bindings()
                                    .userOf(identity)
                                    .or(() -> users.directory().userOf(identity))
                                    .stream())
                    .findFirst()
                    .or(() -> info.flatMap(McdataInfo::callingUser));
        } catch (Refusal malformed) {
            return Optional.empty();
        }
    }
}
