package org.mcxplane.protocols.msrp;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.mcxplane.protocols.count.Recent;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The receiving half of a session: sorts SEND chunks into messages, and answers them. */
final class Inbox {
    private static final Logger LOG = LoggerFactory.getLogger(Inbox.class);

    /** More unanswered chunks than this show a peer that does not wait for answers. */
    static final int MAX_HELD_ANSWERS = 16_384;

    /** What is kept of a bearer's octets while a gap before them is repaired. */
    private static final int OVERHEARD_WINDOWS = 16;

    private record Answer(OutboundFrame frame, FrameHead chunk) {}

    private final MsrpSession session;
    private final MsrpEndpoint endpoint;
    private final MsrpLimits limits;
    private final Map<String, IncomingMessage> open = new HashMap<>();

    /** For the chunks that were under way when their message was refused. */
    private final Recent<String, Status> refused;

    private final Deque<Answer> heldAnswers = new ArrayDeque<>(0);
    private final Alarm idleCheck;
    private String answeredPath = "";
    private byte[] answerPaths = {};
    private long earlyOctets;
    private boolean pushingBack;
    private long octetsWhilePushingBack;
    private long overheardWhilePushingBack;
    private long eased;

    private @Nullable Overhearing overhearing;
    private boolean atCopy;

    private @Nullable FrameHead chunkAtHand;
    private @Nullable FrameHead chunkWithoutType;
    private @Nullable IncomingMessage current;
    private long offset;

    Inbox(MsrpSession session, MsrpEndpoint endpoint) {
        this.session = session;
        this.endpoint = endpoint;
        limits = endpoint.limits();
        refused = new Recent<>(limits.maxOpenMessages());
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
        atCopy = current == null && overhearing != null && overhearing.isCopy(chunk.messageId);
        if (atCopy) {
            return;
        }
        if (current != null) {
            current.chunkStarted(chunk);
        } else if (refusal != null && (offset > 0 || chunk.byteRange == null)) {
            answer(chunk, refusal);
        } else if (chunk.contentType.isEmpty()) {
            chunkWithoutType = chunk;
        } else {
            current = begin(new IncomingMessage(this, chunk));
        }
    }

    /** Null if there is no room for it. */
    private @Nullable IncomingMessage begin(IncomingMessage message) {
        refused.remove(message.head().messageId());
        if (open.size() >= limits.maxOpenMessages()) {
            message.refuse(
                    new Status(Status.STOP_SENDING, "over " + limits.maxOpenMessages() + " messages are unfinished"));
            return null;
        }
        open.put(message.head().messageId(), message);
        idleCheck.start();
        message.deliverTo(session.listener().incoming(message));
        return message;
    }

    void listenToBroadcast(boolean confirming) {
        overhearing = new Overhearing(this, session.loop(), confirming);
    }

    void overhear(BroadcastSend send) {
        requireNonNull(overhearing, "the session does not listen to broadcast").take(send);
    }

    void sendingOwn(String messageId) {
        if (overhearing != null) {
            overhearing.sendingOwn(messageId);
        }
    }

    @Nullable
    IncomingMessage openMessage(String messageId) {
        return open.get(messageId);
    }

    /** Null if it cannot be answered yet, or would take the room of messages from the connection. */
    @Nullable
    IncomingMessage beginOverheard(FrameHead chunk) {
        String path = session.isBound() ? session.remotePath() : null;
        return path == null || open.size() >= limits.maxOpenMessages() / 2
                ? null
                : begin(new IncomingMessage(this, chunk, path));
    }

    /** A bearer cannot be slowed down, so what comes a window after pushing back is dropped. */
    boolean takesOverheard(int octets) {
        if (pushingBack) {
            overheardWhilePushingBack += octets;
        }
        return overheardWhilePushingBack <= limits.windowOctets();
    }

    void content(ByteBuf octets, @Nullable Continuation end) {
        int length = octets.readableBytes();
        requireNonNull(chunkAtHand).bodyOctets += length;
        if (current != null) {
            current.content(offset, octets, end);
        } else if (atCopy && end != null) {
            answerCopy(chunkAtHand, offset + length, end);
        } else if (chunkWithoutType != null) {
            // An empty SEND binds the connection or keeps it alive (RFC 4975 5.4).
            answer(chunkWithoutType, length == 0 ? Status.OK : bodyWithoutType());
            chunkWithoutType = null;
        }
        offset += length;
        if (end != null) {
            chunkAtHand = null;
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

    private void answerCopy(FrameHead chunk, long size, Continuation end) {
        answer(chunk, Status.OK);
        if (end == Continuation.COMPLETE
                && chunk.successReport
                && requireNonNull(overhearing).isConfirmed(chunk.messageId)) {
            report(chunk.fromPath, chunk.messageId, new ByteRange(1, size, size), Status.OK);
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
        OutboundFrame response = OutboundFrame.response(chunk, status, pathsOfAnswerTo(chunk));
        if (pushingBack && status.isSuccess()) {
            heldAnswers.add(new Answer(response, chunk));
        } else {
            sendAnswers();
            session.write(response);
        }
    }

    private byte[] pathsOfAnswerTo(FrameHead chunk) {
        if (chunk.fromPath.equals(answeredPath)) {
            return answerPaths;
        }
        byte[] paths =
                OutboundFrame.responsePaths(chunk.fromPath, session.localUri().toString());
        if (chunk.hasMoreLikeIt()) {
            answeredPath = chunk.fromPath;
            answerPaths = paths;
        }
        return paths;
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
            overheardWhilePushingBack = 0;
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
        }
    }

    void closed(IncomingMessage message, boolean overheardWhole) {
        open.remove(message.head().messageId(), message);
        if (overhearing != null) {
            overhearing.ended(message.head().messageId(), overheardWhole);
        }
    }

    void answered(IncomingMessage message, boolean taken) {
        if (overhearing != null) {
            overhearing.answered(message, taken);
        }
    }

    boolean hasRelay() {
        return session.hasRelay();
    }

    boolean isClosed() {
        return session.isClosed();
    }

    boolean reserveEarly(int octets, boolean overheard) {
        long windows = overhearing == null ? 1 : overheard ? OVERHEARD_WINDOWS : OVERHEARD_WINDOWS + 1;
        boolean fits = earlyOctets + octets + MsrpLimits.FRAME_COST <= windows * limits.windowOctets();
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
        if (overhearing != null) {
            overhearing.stop();
        }
        List.copyOf(open.values()).forEach(message -> message.abort(cause));
    }
}
