package org.mcxplane.protocols.msrp;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The sending half of a session: its unanswered transactions, their window and their timer. */
final class Outbox {
    private static final int MESSAGE_ID_LENGTH = 12;

    /** A SEND without a message is the one that binds the connection. */
    private record Transaction(String id, @Nullable OutgoingMessage message, int bodyOctets, int cost) {}

    private final MsrpSession session;
    private final MsrpEndpoint endpoint;
    private final Deque<Transaction> unanswered = new ArrayDeque<>(0);
    private final Map<String, OutgoingMessage> messages = new LinkedHashMap<>();
    private final Alarm timeout;
    private @Nullable Remote remote;
    private byte @Nullable [] paths;
    private int chunkOctets;
    private long unansweredOctets;

    Outbox(MsrpSession session, MsrpEndpoint endpoint) {
        this.session = session;
        this.endpoint = endpoint;
        timeout = new Alarm(session.loop(), endpoint.limits().transactionTimeout(), this::timedOut);
    }

    void addressTo(Remote remote) {
        this.remote = remote;
        chunkOctets = Math.min(endpoint.limits().chunkOctets(), remote.chunkOctets());
    }

    private byte[] paths() {
        if (paths == null) {
            paths = OutboundFrame.paths(requireNonNull(remote).path().toString(), session.fromPath());
        }
        return paths;
    }

    int chunkOctets() {
        return chunkOctets;
    }

    boolean hasRoom() {
        return unansweredOctets < endpoint.limits().windowOctets();
    }

    OutgoingMessage open(MessageHead head, SendListener listener) {
        OutgoingMessage message = new OutgoingMessage(this, head, listener);
        OutgoingMessage earlier = messages.get(head.messageId());
        if (earlier != null && !earlier.isAccepted()) {
            throw new IllegalArgumentException("message " + head.messageId() + " is already being sent");
        }
        // A message that is sent again takes over the reports of its first copy.
        messages.put(head.messageId(), message);
        return message;
    }

    void settled(OutgoingMessage message) {
        messages.remove(message.head().messageId(), message);
    }

    void writeBinding() {
        String id = session.nextTransactionId();
        String headers = "Message-ID: " + RandomId.of(MESSAGE_ID_LENGTH) + "\r\nByte-Range: 1-0/0\r\n";
        write(OutboundFrame.request(id, FrameHead.SEND, paths(), headers), null, 0);
    }

    void writeChunk(OutgoingMessage message, ByteRange range, Piece piece, int from, int length, Continuation flag) {
        String id = session.nextTransactionId();
        while (piece.holdsEndLine(id)) {
            id = session.unpredictableTransactionId();
        }
        write(
                OutboundFrame.chunk(id, paths(), message.head(), range, piece.retain(from, length), flag),
                message,
                length);
    }

    private void write(OutboundFrame frame, @Nullable OutgoingMessage message, int bodyOctets) {
        int cost = bodyOctets + Math.max(frame.framingOctets(), MsrpLimits.FRAME_COST);
        unanswered.add(new Transaction(frame.transactionId(), message, bodyOctets, cost));
        unansweredOctets += cost;
        timeout.start();
        session.write(frame);
    }

    void response(String transactionId, Status status) {
        boolean wasFull = !hasRoom();
        Transaction transaction = remove(transactionId);
        if (transaction == null) {
            endpoint.counters().increment(MsrpCounter.STRAY_RESPONSES);
            if (!status.isSuccess()) {
                session.listener().strayError(transactionId, status);
            }
        } else if (transaction.message() == null) {
            session.bindingAnswered(status);
        } else {
            transaction.message().answered(status, transaction.bodyOctets());
            if (wasFull && session.isWritable()) {
                session.listener().writable();
            }
        }
    }

    private @Nullable Transaction remove(String id) {
        Transaction oldest = unanswered.peek();
        if (oldest == null || !oldest.id().equals(id)) {
            return removeOutOfTurn(id);
        }
        unansweredOctets -= unanswered.remove().cost();
        // The time counts from when a SEND became the oldest, so that a slow link is not taken for a dead one.
        if (unanswered.isEmpty()) {
            timeout.pause();
        } else {
            timeout.restart();
        }
        return oldest;
    }

    private @Nullable Transaction removeOutOfTurn(String id) {
        for (Iterator<Transaction> each = unanswered.iterator(); each.hasNext(); ) {
            Transaction transaction = each.next();
            if (transaction.id().equals(id)) {
                each.remove();
                unansweredOctets -= transaction.cost();
                return transaction;
            }
        }
        return null;
    }

    void report(FrameHead report, Status status) {
        if (status.isSuccess() && isConsumed(report)) {
            return;
        }
        OutgoingMessage message = messages.get(report.messageId);
        if (status.isSuccess()) {
            if (message != null) {
                message.reportedSuccess(report.byteRange, status);
            }
        } else if (message != null) {
            message.fail(status);
        } else {
            session.listener().failedLate(report.messageId, status);
        }
    }

    private boolean isConsumed(FrameHead success) {
        ByteRange range = success.byteRange;
        return range != null
                && range.end() != ByteRange.UNKNOWN
                && session.listener()
                        .confirmed(
                                success.messageId,
                                range.start() - 1,
                                range.end(),
                                range.start() == 1 && range.end() == range.total());
    }

    private void timedOut() {
        endpoint.counters().increment(MsrpCounter.TRANSACTION_TIMEOUTS);
        long millis = endpoint.limits().transactionTimeout().toMillis();
        session.timedOut(new Status(Status.TIMEOUT, "a SEND got no answer in " + millis + " ms"));
    }

    /** Ends the messages that the peer has a part of, before the session lets go of its connection. */
    void interruptAll() {
        messages.values().forEach(OutgoingMessage::interrupt);
    }

    void failAll(Status cause) {
        timeout.cancel();
        unanswered.clear();
        List.copyOf(messages.values()).forEach(message -> message.fail(cause));
    }
}
