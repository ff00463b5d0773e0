package org.mcxplane.media.distribution;

import org.jspecify.annotations.Nullable;
import org.mcxplane.media.broadcast.BroadcastCounter;
import org.mcxplane.protocols.msrp.Alarm;
import org.mcxplane.protocols.msrp.MessageHead;
import org.mcxplane.protocols.msrp.MsrpSession;
import org.mcxplane.protocols.msrp.OutgoingMessage;
import org.mcxplane.protocols.msrp.Piece;
import org.mcxplane.protocols.msrp.SendListener;
import org.mcxplane.protocols.msrp.Status;
import org.mcxplane.protocols.sds.Stored;

/** One message on its way to one recipient. Unicast passes over what a {@link Share} says it has from a bearer. */
final class Delivery implements SendListener {
    /** A message with long headers counts as several, since it takes that much more memory while it waits. */
    private static final int HEADER_OCTETS_PER_MESSAGE = 512;

    private final Message message;
    private final Leg recipient;
    private final DeliveryQueue queue;
    private @Nullable OutgoingMessage outgoing;
    private @Nullable Alarm confirmTimeout;
    private @Nullable Share share;
    private @Nullable Sealing sealing;

    /** The octets before this have been sent, or are confirmed from a bearer. */
    private long sent;

    /** Those before this no longer count as lag: they have been sent, if only on a bearer. */
    private long relieved;

    private long spooledUpTo;
    private long spoolOctetsHeld;
    private boolean sentAll;
    private boolean reading;
    private boolean awaitsConfirmation;
    private boolean settled;

    Delivery(Message message, Leg recipient) {
        this.message = message;
        this.recipient = recipient;
        queue = recipient.queue;
        queue.add(this);
    }

    Leg recipient() {
        return recipient;
    }

    Message message() {
        return message;
    }

    long position() {
        return sent;
    }

    /** Whether the one copy for all listeners can stand for what is left of it, as none can under one client's CSK. */
    boolean mayGoOnAir() {
        return !hasLeftQueue() && recipient.protection().hopFor(message.head()).isEmpty();
    }

    void heardThrough(Share ofBearer) {
        share = ofBearer;
    }

    /** Before any of it is sent: it goes by unicast alone after all. */
    void keepOffAir() {
        if (share != null) {
            share.settled();
            share = null;
        }
    }

    /** Whether the recipient may be about to answer or confirm a part of it. */
    boolean awaitsAnswer() {
        return isStarted() || share != null;
    }

    int weight() {
        return 1 + message.head().headerOctets() / HEADER_OCTETS_PER_MESSAGE;
    }

    boolean isStarted() {
        return sent > 0 || sentAll;
    }

    /** Whether the queue is done with it. */
    boolean hasLeftQueue() {
        return sentAll || settled;
    }

    /** Whether it waits for nothing but the sender, so that later messages may go first. */
    boolean isStarved() {
        return sent == message.store.size() && !message.isComplete();
    }

    /** Whether to begin it now would leave one more message open at the recipient. */
    boolean wouldStayUnfinished() {
        return !isStarted() && !reading && !message.isComplete() && !settled;
    }

    boolean needsBefore(long offset) {
        return !settled && sent < offset;
    }

    /** What it keeps for a repair cannot be kept any longer. */
    void spoolFailed() {
        if (share != null) {
            share.leaveIfAllOrNothing();
        }
    }

    void grew(int octets) {
        if (!settled) {
            queue.lagChanged(octets);
        }
    }

    /** @param inBatch whether it may wait for the other messages of this turn of the loop */
    void offer(boolean inBatch) {
        if (share != null && !settled) {
            relieve(share.grew());
            settleIfHeard(share);
        }
        if (!settled && inBatch) {
            queue.offeredInBatch();
        } else if (!settled) {
            queue.offered();
        }
    }

    /** A bearer has carried the octets before this offset. */
    void aired(long offset) {
        if (!settled) {
            relieve(offset);
            queue.resume();
        }
    }

    /** Its share in a bearer has changed. */
    void review() {
        if (share != null && !settled) {
            settleIfHeard(share);
            queue.resume();
        }
    }

    private void settleIfHeard(Share ofBearer) {
        if (message.isComplete() && ofBearer.isHeard()) {
            ofBearer.count(BroadcastCounter.HEARD_BYTES, message.store.size() - sent);
            relieve(message.store.size());
            if (outgoing != null) {
                outgoing.forget();
            }
            confirmed();
        }
    }

    /** Sends what there is, while the session has room. */
    void advance(MsrpSession session) {
        while (!hasLeftQueue() && !reading && session.isWritable()) {
            long limit = share == null ? Airing.END : passOverHeard(share);
            if (isStarved() || limit <= sent) {
                return;
            }
            Piece piece = message.store.peek(sent, limit);
            if (piece == null) {
                readSpool(session, limit);
                return;
            }
            send(session, piece);
        }
    }

    /** Gives how far unicast may go then. */
    private long passOverHeard(Share ofBearer) {
        long missing = Math.min(ofBearer.nextMissing(sent), message.store.size());
        ofBearer.count(BroadcastCounter.HEARD_BYTES, missing - sent);
        moveTo(missing);
        return ofBearer.unicastLimit(sent);
    }

    private void moveTo(long offset) {
        message.store.passed(sent, offset);
        sent = offset;
        relieve(offset);
    }

    private void relieve(long offset) {
        long more = Math.min(offset, message.store.size()) - relieved;
        if (more > 0) {
            relieved += more;
            queue.lagChanged(-more);
            message.passedOn((int) Math.min(more, Integer.MAX_VALUE));
        }
    }

    private void readSpool(MsrpSession session, long limit) {
        int length = (int) Math.min(queue.spoolAllowance(), Math.min(limit - sent, message.store.spooledFrom(sent)));
        if (length > 0) {
            reading = true;
            spooledUpTo = sent + length;
            holdSpoolOctets(spoolOctetsHeld + length);
            message.store.read(sent, length, read -> sendSpooled(session, read));
        }
    }

    private void holdSpoolOctets(long octets) {
        if (octets != spoolOctetsHeld) {
            queue.spoolOctetsChanged(octets - spoolOctetsHeld);
            spoolOctetsHeld = octets;
        }
    }

    private void sendSpooled(MsrpSession session, @Nullable Piece piece) {
        reading = false;
        if (settled) {
            return;
        }
        if (piece == null) {
            recipient.overrun("it fell behind and the spool could not be read");
        } else {
            send(session, piece);
            queue.resume();
        }
    }

    private void send(MsrpSession session, Piece piece) {
        OutgoingMessage unicast = unicast(session);
        if (share != null) {
            unicast.skipTo(sent);
            share.count(BroadcastCounter.REPAIRED_BYTES, piece.length());
        }
        sentAll = message.isComplete() && sent + piece.length() == message.store.size();
        recipient.log.sent(piece.length());
        if (sealing == null) {
            unicast.write(piece, sentAll);
        } else if (!sealing.write(unicast, piece, sentAll)) {
            Sealing holding = sealing;
            queue.later(() -> {
                if (!settled) {
                    answered(holding.answered());
                }
            });
        }
        moveTo(sent + piece.length());
    }

    private OutgoingMessage unicast(MsrpSession session) {
        if (outgoing == null) {
            // With gaps in what it is sent, a listener's 200 to the last chunk does not show that it has all.
            MessageHead head = share != null && share.leavesGaps()
                    ? message.head().withSuccessReport()
                    : message.headFor(recipient);
            awaitsConfirmation = head.successReport() && !message.hasRelayedReplies();
            sealing = recipient
                    .protection()
                    .hopFor(head)
                    .map(hop -> new Sealing(head, hop))
                    .orElse(null);
            outgoing = session.send(sealing == null ? head : head.withUnknownSize(), this);
        }
        return outgoing;
    }

    @Override
    public void progressed(long octets) {
        if (sealing != null) {
            sealing.progressed(octets);
        }
        answered(sealing == null ? octets : sealing.answered());
    }

    /** @param octets of the store */
    private void answered(long octets) {
        message.replies.progressed(octets);
        if (spoolOctetsHeld > 0) {
            holdSpoolOctets(Math.min(spoolOctetsHeld, Math.max(0, spooledUpTo - octets)));
            queue.resume();
        }
    }

    @Override
    public void accepted() {
        if (awaitsConfirmation) {
            confirmTimeout = queue.confirmAlarm(
                    () -> failed(new Status(Status.TIMEOUT, "it answered 200 but sent no success REPORT")));
            confirmTimeout.start();
            answered(sent);
        } else {
            // The session goes on following it, for reports that are only to be passed on.
            outgoing = null;
            confirmed();
        }
    }

    @Override
    public void reported(Status success) {
        Stored.parse(success).ifPresent(report -> message.replies.stored(recipient.user(), report));
    }

    @Override
    public void confirmed() {
        if (settle()) {
            recipient.log.delivered();
            message.delivered();
            queue.settled(true);
        } else {
            message.replies.confirmedLate();
        }
    }

    @Override
    public void failed(Status cause) {
        if (settle()) {
            message.lost(recipient.user(), cause);
            queue.settled(false);
        } else if (sentAll && outgoing == null && message.sender().isPresent()) {
            message.replies.lost(recipient.user(), cause);
        }
    }

    /** The message itself has ended early, which is no loss: its sender knows. */
    void cancel() {
        // What the bearer has begun is ended by unicast, where the end cannot be lost.
        if (!hasLeftQueue()
                && share != null
                && share.mayHaveHeard()
                && recipient.session().isBound()) {
            unicast(recipient.session()).skipTo(Math.max(1, sent));
        }
        if (settle()) {
            queue.settled(false);
        }
    }

    private boolean settle() {
        if (settled) {
            return false;
        }
        settled = true;
        if (outgoing != null) {
            outgoing.abort();
        }
        if (confirmTimeout != null) {
            confirmTimeout.cancel();
        }
        holdSpoolOctets(0);
        if (share != null) {
            share.settled();
        }
        queue.remove(this, message.store.size() - relieved, !sentAll);
        message.store.abandon(sent);
        return true;
    }
}
