package org.mcxplane.protocols.msrp;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The receiving half of a session: sorts SEND chunks into messages, and answers them. */
final class Inbox {
    private static final Logger LOG = LoggerFactory.getLogger(Inbox.class);

    /** More unanswered chunks than this show a peer that does not wait for answers. */
    static final int MAX_HELD_ANSWERS = 16_384;

    private record Answer(OutboundFrame frame, FrameHead chunk) {}

    private final MsrpSession session;
    private final MsrpEndpoint endpoint;
    private final MsrpLimits limits;
    private final Map<String, IncomingMessage> open = new HashMap<>();

    /** For the chunks that were under way when their message was refused. */
    private final Map<String, Status> refused = new LinkedHashMap<>();

    private final Deque<Answer> heldAnswers = new ArrayDeque<>(2);
    private final Alarm idleCheck;
    private String answeredPath = "";
    private byte[] answerPaths = {};
    private long earlyOctets;
    private boolean pushingBack;
    private long octetsWhilePushingBack;
    private long eased;

    private @Nullable FrameHead chunkAtHand;
    private @Nullable FrameHead chunkWithoutType;
    private @Nullable IncomingMessage current;
    private long offset;

    Inbox(MsrpSession session, MsrpEndpoint endpoint) {
        this.session = session;
        this.endpoint = endpoint;
        limits = endpoint.limits();
        idleCheck = new Alarm(session.loop(), limits.messageIdleTimeout(), this::giveUpOnIdleMessages);
    }

    void head(FrameHead chunk) {
        chunkAtHand = chunk;
        current = open.get(chunk.messageId);
        chunkWithoutType = null;
        if (chunk.byteRange != null) {
            offset = chunk.byteRange.start() - 1;
        } else {
            offset = current == null ? 0 : current.received();
        }
        Status refusal = refused.get(chunk.messageId);
        if (current != null) {
            current.chunkStarted(chunk);
        } else if (refusal != null && (offset > 0 || chunk.byteRange == null)) {
            answer(chunk, refusal);
        } else if (chunk.contentType.isEmpty()) {
            chunkWithoutType = chunk;
        } else {
            begin(chunk);
        }
    }

    private void begin(FrameHead chunk) {
        refused.remove(chunk.messageId);
        IncomingMessage message = new IncomingMessage(this, chunk);
        if (open.size() >= limits.maxOpenMessages()) {
            message.refuse(
                    new Status(Status.STOP_SENDING, "over " + limits.maxOpenMessages() + " messages are unfinished"));
            return;
        }
        open.put(chunk.messageId, message);
        current = message;
        idleCheck.start();
        message.deliverTo(session.listener().incoming(message));
    }

    void content(ByteBuf octets, @Nullable Continuation end) {
        int length = octets.readableBytes();
        requireNonNull(chunkAtHand).bodyOctets += length;
        if (current != null) {
            current.content(offset, octets, end);
            offset += length;
        } else if (chunkWithoutType != null) {
            // An empty SEND binds the connection or keeps it alive (RFC 4975 5.4).
            answer(chunkWithoutType, length == 0 ? Status.OK : bodyWithoutType());
            chunkWithoutType = null;
        }
        if (end != null) {
            current = null;
        }
        if (pushingBack) {
            octetsWhilePushingBack += length + MsrpLimits.FRAME_COST;
            boolean pausable = session.pauseReading(octetsWhilePushingBack > limits.windowOctets());
            if (!pausable && heldAnswers.size() > MAX_HELD_ANSWERS) {
                sendAnswers();
            }
        }
    }

    private Status bodyWithoutType() {
        endpoint.counters().increment(MsrpCounter.MALFORMED_FRAMES);
        LOG.warn("{}: refused a SEND that has a body and no Content-Type", session);
        return new Status(Status.BAD_REQUEST, "a SEND with a body needs a Content-Type");
    }

    void answer(FrameHead chunk, Status status) {
        if (!chunk.wantsAnswer(status)) {
            return;
        }
        if (!chunk.fromPath.equals(answeredPath)) {
            answeredPath = chunk.fromPath;
            answerPaths =
                    OutboundFrame.responsePaths(answeredPath, session.localUri().toString());
        }
        heldAnswers.add(new Answer(OutboundFrame.response(chunk, status, answerPaths), chunk));
        if (!pushingBack || !status.isSuccess()) {
            sendAnswers();
        }
    }

    void report(String toPath, String messageId, ByteRange range, Status status) {
        sendAnswers();
        session.write(OutboundFrame.request(
                session.nextTransactionId(),
                FrameHead.REPORT,
                OutboundFrame.paths(toPath, session.fromPath()),
                "Message-ID: " + messageId + "\r\nByte-Range: " + range + "\r\nStatus: 000 " + status.wire() + "\r\n"));
    }

    void sendAnswers() {
        while (!heldAnswers.isEmpty()) {
            session.write(heldAnswers.remove().frame());
        }
        eased = 0;
    }

    void ease(int octets) {
        eased = heldAnswers.isEmpty() ? 0 : eased + octets;
        while (!heldAnswers.isEmpty() && heldAnswers.element().chunk().bodyOctets <= eased) {
            Answer answer = heldAnswers.remove();
            eased -= answer.chunk().bodyOctets;
            octetsWhilePushingBack -= answer.chunk().bodyOctets + MsrpLimits.FRAME_COST;
            session.write(answer.frame());
            session.pauseReading(octetsWhilePushingBack > limits.windowOctets());
        }
    }

    void pushBack(boolean on) {
        pushingBack = on;
        if (!on) {
            octetsWhilePushingBack = 0;
            sendAnswers();
            session.pauseReading(false);
            open.values().forEach(IncomingMessage::excuse);
        }
    }

    void refused(IncomingMessage message, Status status, boolean moreMayCome) {
        endpoint.counters().increment(MsrpCounter.REFUSED_MESSAGES);
        LOG.warn("{}: refused message {}: {}", session, message.head().messageId(), status);
        if (moreMayCome) {
            refused.put(message.head().messageId(), status);
            if (refused.size() > limits.maxOpenMessages()) {
                refused.remove(refused.keySet().iterator().next());
            }
        }
    }

    void closed(IncomingMessage message) {
        open.remove(message.head().messageId(), message);
    }

    boolean hasRelay() {
        return session.hasRelay();
    }

    boolean isClosed() {
        return session.isClosed();
    }

    boolean reserveEarly(int octets) {
        boolean fits = earlyOctets + octets + MsrpLimits.FRAME_COST <= limits.windowOctets();
        if (fits) {
            earlyOctets += octets + MsrpLimits.FRAME_COST;
        }
        return fits;
    }

    void releaseEarly(int octets) {
        earlyOctets -= octets + MsrpLimits.FRAME_COST;
    }

    private void giveUpOnIdleMessages() {
        for (IncomingMessage message : List.copyOf(open.values())) {
            if (!message.takeProgress() && !pushingBack) {
                message.giveUp(new Status(Status.TIMEOUT, "the rest of the message did not come"));
            }
        }
        if (!open.isEmpty()) {
            idleCheck.restart();
        }
    }

    void abortAll(Status cause) {
        idleCheck.cancel();
        List.copyOf(open.values()).forEach(message -> message.abort(cause));
    }
}
