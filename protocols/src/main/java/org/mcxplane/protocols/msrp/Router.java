package org.mcxplane.protocols.msrp;

import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mcxplane.protocols.text.Printable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The sessions of one connection: finds the one that a frame is for, binds it on its first SEND, or refuses the frame. */
final class Router {
    static final Status NO_SESSION = new Status(Status.NO_SUCH_SESSION, "no such session");

    private static final Logger LOG = LoggerFactory.getLogger(Router.class);

    /** A response needs both paths even when the request had neither. */
    private static final String UNKNOWN_URI = "msrp://unknown.invalid/unknown;tcp";

    private final MsrpEndpoint endpoint;
    private final Connection connection;

    /** By the text of their URIs, which is what a To-Path starts with unless something rewrote it. */
    private final Map<String, MsrpSession> sessions = new HashMap<>(2);

    Router(MsrpEndpoint endpoint, Connection connection) {
        this.endpoint = endpoint;
        this.connection = connection;
    }

    Collection<MsrpSession> sessions() {
        return sessions.values();
    }

    void add(MsrpSession session) {
        sessions.put(session.localUri().toString(), session);
    }

    void remove(MsrpSession session) {
        sessions.remove(session.localUri().toString(), session);
    }

    /** The session that a frame is for, or null once the frame has been refused. */
    @Nullable
    MsrpSession route(FrameHead head) {
        if (head.fault != null && !head.reportsFailure()) {
            return refuse(head, new Status(Status.BAD_REQUEST, head.fault));
        }
        MsrpSession session = sessions.get(FrameHead.firstUri(head.toPath));
        if (head.isResponse()) {
            return session != null ? session : routeResponse(head);
        }
        if (!head.method.equals(FrameHead.SEND) && !head.method.equals(FrameHead.REPORT)) {
            return refuse(head, new Status(Status.UNKNOWN_METHOD, "unknown method " + Printable.quoted(head.method)));
        }
        boolean stale =
                session == null || session.isClosed() || (session.isSuperseded() && head.method.equals(FrameHead.SEND));
        return stale ? routeRequest(head) : session;
    }

    private @Nullable MsrpSession routeRequest(FrameHead head) {
        MsrpUri uri;
        try {
            uri = MsrpPath.parse(head.toPath).nextHop();
        } catch (IllegalArgumentException e) {
            return refuse(head, new Status(Status.BAD_REQUEST, "To-Path: " + e.getMessage()));
        }
        MsrpSession session = endpoint.find(uri);
        if (session == null && bindsReservation(head, uri)) {
            answer(head, Status.OK);
            return null;
        }
        if (session != null && sessions.get(session.localUri().toString()) == session) {
            return session;
        }
        Status refusal = session == null || !head.method.equals(FrameHead.SEND) ? NO_SESSION : connection.bind(session);
        return refusal == null ? session : refuse(head, refusal);
    }

    private boolean bindsReservation(FrameHead head, MsrpUri uri) {
        Optional<Reservation> bound = endpoint.reservationOf(uri)
                .filter(reservation -> head.method.equals(FrameHead.SEND)
                        && (head.contentType.isEmpty() || (head.byteRange != null && head.byteRange.total() == 0))
                        && connection.distrust(reservation.uri(), null) == null);
        bound.ifPresent(reservation -> reservation.keep(connection));
        return bound.isPresent();
    }

    /** For a response whose To-Path is spelled otherwise. A session ignores transactions that are not its own. */
    private @Nullable MsrpSession routeResponse(FrameHead response) {
        for (MsrpSession session : sessions.values()) {
            if (sessions.size() == 1
                    || response.toPath.contains(session.localUri().sessionId())) {
                return session;
            }
        }
        endpoint.counters().increment(MsrpCounter.STRAY_RESPONSES);
        return null;
    }

    private @Nullable MsrpSession refuse(FrameHead head, Status status) {
        boolean malformed = status.code() == Status.BAD_REQUEST || status.code() == Status.UNKNOWN_METHOD;
        endpoint.counters().increment(malformed ? MsrpCounter.MALFORMED_FRAMES : MsrpCounter.MISDIRECTED_REQUESTS);
        if (head.wantsAnswer(status) || malformed) {
            LOG.warn("Refused MSRP transaction {} from {}: {}", head.transactionId, connection, status);
        }
        answer(head, status);
        return null;
    }

    private void answer(FrameHead head, Status status) {
        if (head.wantsAnswer(status)) {
            String from = head.toPath.isEmpty() ? UNKNOWN_URI : FrameHead.firstUri(head.toPath);
            String to = head.fromPath.isEmpty() ? UNKNOWN_URI : head.fromPath;
            connection.write(this, OutboundFrame.response(head, status, OutboundFrame.responsePaths(to, from)));
        }
    }
}
