package org.mcxplane.protocols.msrp;

import io.netty.buffer.Unpooled;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A message that we are sending: cuts it into chunks and follows their answers and its reports. */
public final class OutgoingMessage {
    /** A longer chunk must be interruptible, which an open range end declares (RFC 4975 7.1.1). */
    private static final int MAX_FIXED_CHUNK = 2048;

    /** Bounds what a peer that confirms scattered ranges can make us remember. */
    private static final int MAX_EARLY_REPORTS = 1024;

    private final Outbox outbox;
    private final MessageHead head;
    private final SendListener listener;
    private long written;
    private long acknowledged;
    private int unanswered;
    private boolean started;
    private boolean ended;
    private boolean accepted;
    private boolean settled;
    private long confirmed = -1;
    private @Nullable NavigableMap<Long, Long> confirmedEarly;

    OutgoingMessage(Outbox outbox, MessageHead head, SendListener listener) {
        this.outbox = outbox;
        this.head = head;
        this.listener = listener;
    }

    /**
     * Sends the next octets, and keeps the buffer for as long as that takes. Write only while the session {@link
     * MsrpSession#isWritable is writable}: nothing else bounds the memory. Does nothing once the message has failed.
     */
    public void write(Piece piece, boolean last) {
        if (settled) {
            return;
        }
        if (ended) {
            throw new IllegalStateException("message " + head.messageId() + " has had its last octets");
        }
        int done = 0;
        while (done < piece.length() || (last && !ended)) {
            int length = Math.min(piece.length() - done, outbox.chunkOctets());
            ended = last && done + length == piece.length();
            writeChunk(piece, done, length, ended ? Continuation.COMPLETE : Continuation.MORE);
            done += length;
        }
    }

    private void writeChunk(Piece piece, int from, int length, Continuation flag) {
        long end = written + length;
        // A stated size that the data has reached is withheld: a receiver might take the message for whole.
        long total = flag == Continuation.COMPLETE ? end : head.size() > end ? head.size() : ByteRange.UNKNOWN;
        boolean openEnded = length > MAX_FIXED_CHUNK || flag == Continuation.ABORTED;
        ByteRange range = new ByteRange(written + 1, openEnded ? ByteRange.UNKNOWN : end, total);
        outbox.writeChunk(this, range, piece, from, length, flag);
        written = end;
        unanswered++;
        started = true;
    }

    /** Gives the message up: a peer that has a part of it gets {@code #}. The listener hears no more. */
    public void abort() {
        if (!settled) {
            interrupt();
            settle();
        }
    }

    MessageHead head() {
        return head;
    }

    boolean isAccepted() {
        return accepted;
    }

    void answered(Status status, int octets) {
        unanswered--;
        acknowledged += octets;
        if (!status.isSuccess()) {
            fail(status);
        } else if (!settled && ended && unanswered == 0) {
            accept();
        } else if (!settled) {
            listener.progressed(acknowledged);
        }
    }

    private void accept() {
        if (!accepted) {
            accepted = true;
            if (!head.successReport()) {
                settle();
            }
            listener.accepted();
        }
    }

    /** A success REPORT, which may cover any part (RFC 4975 7.1.3); without a range it covers all. */
    void reportedSuccess(@Nullable ByteRange range, Status status) {
        listener.reported(status);
        long from = range == null ? 0 : range.start() - 1;
        long to = range == null || range.end() == ByteRange.UNKNOWN ? written : range.end();
        if (from <= Math.max(confirmed, 0)) {
            confirmed = Math.max(confirmed, to);
        } else {
            confirmedEarly = confirmedEarly == null ? new TreeMap<>() : confirmedEarly;
            if (confirmedEarly.size() < MAX_EARLY_REPORTS) {
                confirmedEarly.merge(from, to, Math::max);
            }
        }
        while (confirmedEarly != null && !confirmedEarly.isEmpty() && confirmedEarly.firstKey() <= confirmed) {
            confirmed = Math.max(confirmed, confirmedEarly.pollFirstEntry().getValue());
        }
        if (ended && confirmed >= written && head.successReport()) {
            accept();
            if (!settled) {
                settle();
                listener.confirmed();
            }
        }
    }

    void fail(Status cause) {
        if (!settled) {
            abort();
            listener.failed(cause);
        }
    }

    /** Sends {@code #} if the peer has only a part, and leaves the listener to {@link #fail}. */
    void interrupt() {
        if (started && !ended) {
            ended = true;
            writeChunk(new Piece(Unpooled.EMPTY_BUFFER), 0, 0, Continuation.ABORTED);
        }
    }

    private void settle() {
        settled = true;
        outbox.settled(this);
    }
}
