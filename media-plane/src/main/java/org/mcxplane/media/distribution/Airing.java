package org.mcxplane.media.distribution;

import io.netty.buffer.ByteBuf;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.mcxplane.media.broadcast.BroadcastCounter;
import org.mcxplane.media.settings.BroadcastSettings;
import org.mcxplane.protocols.msrp.BroadcastFramer;
import org.mcxplane.protocols.msrp.Piece;

/**
 * The one copy of a message on a bearer. It has no octets of its own: it reads them from the store of any listener that
 * has them, where they stay until that listener is known to have them too.
 */
final class Airing {
    /** An offset past every message's end-line. */
    static final long END = Long.MAX_VALUE;

    private static final int READ_OCTETS = 64 * 1024;

    /** Listeners are told of progress in such steps, since that takes a visit to each. */
    private static final int PROGRESS_OCTETS = 16 * 1024;

    /** Packets that go on the air within this time are due for repair together. */
    private static final Duration GRAIN = Duration.ofMillis(50);

    /** One SEND, with the offsets of its octets. */
    record Packet(Airing airing, ByteBuf send, long from, long upTo, boolean last) {}

    final String messageId;

    /** Its place among the airings of its transmission. */
    final long number;

    private final Transmission transmission;
    private final AirQueue queue;
    private final BroadcastFramer framer;
    private final Set<Share> shares = new LinkedHashSet<>();
    private @Nullable ByteBuf spooled;
    private boolean reading;
    private boolean grainOpen;
    private boolean framedAll;
    private boolean gapped;
    private OptionalLong begunElsewhere = OptionalLong.empty();
    private long framed;
    private long aired;
    private long told;
    private long overdue;

    Airing(Transmission transmission, AirQueue queue, Message message, BroadcastFramer framer, long number) {
        this.transmission = transmission;
        this.queue = queue;
        this.framer = framer;
        this.number = number;
        messageId = message.head().messageId();
        queue.add(this);
    }

    void add(Share share) {
        shares.add(share);
        grew();
    }

    void remove(Share share) {
        if (shares.remove(share) && shares.isEmpty()) {
            queue.remove(this);
            dropSpooled();
            transmission.deserted(this);
        }
        grew();
    }

    /** A listener's copy of the message has more octets. */
    void grew() {
        queue.wake();
    }

    /** What lies before this offset has been on the air, or was passed over; {@link #END} once all has. */
    long aired() {
        return aired;
    }

    /** As {@link #aired}, a repair delay ago. */
    long overdue() {
        return overdue;
    }

    boolean isUntouched() {
        return framed == 0 && !framedAll;
    }

    boolean hasEnded() {
        return aired == END;
    }

    /** Whether it waits for the sender and not for the disk, so that later messages may go first. */
    boolean isStarved() {
        return !reading;
    }

    boolean isOwn(String transactionId) {
        return framer.isOwn(transactionId);
    }

    /** Null if there is nothing to send yet. Each must be {@link #sent}, in order. */
    @Nullable
    Packet nextPacket(int maxPayload) {
        Message source = reading || framedAll ? null : source();
        if (source == null) {
            return null;
        }
        int room = framer.room(maxPayload);
        Piece piece = spooled != null
                ? new Piece(spooled.readSlice(Math.min(room, spooled.readableBytes())))
                : source.store.peek(framed, framed + room);
        if (piece == null) {
            read(source.store);
            return null;
        }
        long upTo = framed + piece.length();
        boolean last = source.isComplete() && upTo == source.store.size();
        Packet packet = new Packet(this, framer.frame(framed, piece, last), framed, upTo, last);
        framedAll = last;
        framed = upTo;
        if (spooled != null && !spooled.isReadable()) {
            dropSpooled();
        }
        return packet;
    }

    /** A copy that still keeps the next octets. What every listener has been sent by unicast is passed over. */
    private @Nullable Message source() {
        long least = END;
        for (Share share : shares) {
            Message copy = share.delivery.message();
            if (share.delivery.position() <= framed && copy.hasMoreAt(framed)) {
                return copy;
            }
            least = Math.min(least, share.delivery.position());
        }
        if (least == END || least <= framed) {
            return null;
        }
        framed = least;
        dropSpooled();
        return source();
    }

    private void read(MessageStore store) {
        reading = true;
        store.read(framed, (int) Math.min(READ_OCTETS, store.spooledFrom(framed)), piece -> {
            reading = false;
            if (piece == null) {
                // Each delivery meets the fault by itself, and reports it.
                List.copyOf(shares).forEach(Share::leave);
            } else if (!shares.isEmpty()) {
                spooled = piece.octets().retainedSlice();
            }
            queue.wake();
        });
    }

    private void dropSpooled() {
        if (spooled != null) {
            spooled.release();
            spooled = null;
        }
    }

    /** The bearer has not taken a packet. */
    void dropped() {
        gapped = true;
        List.copyOf(shares).forEach(Share::leaveIfItMissed);
    }

    /** Another node's copy has gone on the air in place of a packet, and began no earlier than at this time. */
    void begunElsewhere(long nanoTime) {
        begunElsewhere = OptionalLong.of(nanoTime);
        List.copyOf(shares).forEach(Share::leaveIfItMissed);
    }

    /** Whether the listener is known to lack a packet. It holds also for one whose copy of the message comes later. */
    boolean isMissedBy(Listener listener) {
        return gapped || (begunElsewhere.isPresent() && !listener.wasReadyAt(begunElsewhere.getAsLong()));
    }

    void count(Packet packet) {
        queue.broadcast.count(BroadcastCounter.AIRED_BYTES, packet.upTo() - packet.from());
    }

    void sent(Packet packet) {
        aired = packet.last() ? END : packet.upTo();
        if (packet.last()) {
            queue.remove(this);
        }
        if (!grainOpen) {
            grainOpen = true;
            queue.broadcast.later(GRAIN, this::closeGrain);
        }
        if (aired - told >= PROGRESS_OCTETS) {
            told = aired;
            List.copyOf(shares).forEach(share -> share.delivery.aired(told));
        }
    }

    private void closeGrain() {
        grainOpen = false;
        long upTo = aired;
        queue.broadcast.later(queue.broadcast.all.air.get(BroadcastSettings.REPAIR_DELAY), () -> {
            overdue = Math.max(overdue, upTo);
            List.copyOf(shares).forEach(share -> share.delivery.review());
        });
    }
}
