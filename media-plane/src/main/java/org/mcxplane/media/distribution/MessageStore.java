package org.mcxplane.media.distribution;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.mcxplane.protocols.msrp.Piece;

/**
 * The octets of one message that some recipient has not been sent yet: the newest in memory, in one copy for all, and
 * those before them in one spool file.
 */
final class MessageStore {
    /** What a piece counts for beside its octets, so that tiny chunks meet the same limit. */
    private static final int PIECE_COST = 256;

    /** A smaller piece that has to wait is copied, or it would keep a whole read buffer alive. */
    private static final int MIN_KEPT_SLICE = 16 * 1024;

    private static final class Held {
        Piece piece;
        int waiting;
        boolean charged;

        Held(Piece piece, int waiting) {
            this.piece = piece;
            this.waiting = waiting;
        }
    }

    private final Communication communication;
    private final Message message;
    private final NavigableMap<Long, Held> memory = new TreeMap<>();
    private Spool.@Nullable File file;
    private boolean writing;
    private boolean inBacklog;
    private long size;

    MessageStore(Communication communication, Message message) {
        this.communication = communication;
        this.message = message;
    }

    /** How many octets have come. */
    long size() {
        return size;
    }

    boolean holdsMemory() {
        return !memory.isEmpty();
    }

    /** Adds octets for this many recipients. Call {@link #keepNewest} once each has had its chance to take them. */
    void append(ByteBuf octets, int recipients) {
        if (octets.isReadable() && recipients > 0) {
            memory.put(size, new Held(new Piece(octets.retain()), recipients));
        }
        size += octets.readableBytes();
    }

    /** Only what has to wait counts against the memory limit. */
    void keepNewest() {
        Held newest = memory.isEmpty() ? null : memory.lastEntry().getValue();
        if (newest != null && !newest.charged) {
            ByteBuf slice = newest.piece.octets();
            if (slice.readableBytes() < MIN_KEPT_SLICE) {
                newest.piece = new Piece(slice.copy());
                slice.release();
            }
            newest.charged = true;
            inBacklog = true;
            communication.backlog.changed(this, newest.piece.length() + PIECE_COST);
            communication.backlog.spillIfOver();
        }
    }

    /**
     * The next piece from here, cut at the limit; an empty one at the end. Null if that part is in the spool. A recipient
     * calls {@link #passed} after sending it.
     */
    @Nullable
    Piece peek(long offset, long limit) {
        Map.Entry<Long, Held> entry = memory.floorEntry(offset);
        if (offset == size || entry == null) {
            return offset == size ? new Piece(Unpooled.EMPTY_BUFFER) : null;
        }
        Piece piece = entry.getValue().piece;
        int from = (int) (offset - entry.getKey());
        int length = (int) Math.min(piece.length() - from, limit - offset);
        ByteBuf octets = piece.octets();
        return length == piece.length() ? piece : new Piece(octets.slice(octets.readerIndex() + from, length));
    }

    /** One recipient has moved on, and no longer needs the pieces that end on the way. */
    void passed(long from, long to) {
        if (from >= to) {
            return;
        }
        Map.Entry<Long, Held> entry = memory.floorEntry(Math.max(from, memoryStart()));
        for (; entry != null; entry = memory.higherEntry(entry.getKey())) {
            long end = entry.getKey() + entry.getValue().piece.length();
            if (end > from && end <= to && --entry.getValue().waiting == 0) {
                drop(entry.getKey());
            }
            if (end >= to) {
                return;
            }
        }
    }

    /** A recipient that had been sent this much needs no more. */
    void abandon(long offset) {
        passed(offset, size);
        deleteSpoolIfUnneeded();
    }

    private void drop(long offset) {
        Held held = requireNonNull(memory.remove(offset));
        int length = held.piece.length();
        held.piece.octets().release();
        if (inBacklog) {
            inBacklog = !memory.isEmpty();
            communication.backlog.changed(this, held.charged ? -(length + PIECE_COST) : 0);
        }
    }

    private long memoryStart() {
        return memory.isEmpty() ? size : memory.firstKey();
    }

    /** How many octets from here on are in the spool. */
    long spooledFrom(long offset) {
        return memoryStart() - offset;
    }

    /** Reads spooled octets. The callback runs on the event loop, and gets null if the disk failed. */
    void read(long offset, int length, Consumer<@Nullable Piece> then) {
        communication.whenDone(requireNonNull(file).read(offset, length), octets -> {
            try {
                then.accept(octets == null ? null : new Piece(octets));
            } finally {
                if (octets != null) {
                    octets.release();
                }
            }
            if (offset + length >= memoryStart()) {
                deleteSpoolIfUnneeded();
            }
        });
    }

    /**
     * Starts to move about this much of the oldest octets to the spool. False if the quota has no room.
     */
    boolean spill(long wanted) {
        long from = memoryStart();
        long to = from;
        List<Piece> pieces = new ArrayList<>();
        for (Iterator<Held> each = memory.values().iterator(); each.hasNext() && to - from <= wanted; ) {
            Piece piece = each.next().piece;
            pieces.add(piece);
            to += piece.length();
        }
        Spool.File target = file == null ? communication.distribution.spool.newFile() : file;
        file = target;
        if (!target.reserve(to - from)) {
            deleteSpoolIfUnneeded();
            return false;
        }
        List<ByteBuf> buffers =
                pieces.stream().map(piece -> piece.octets().retainedSlice()).toList();
        long end = to;
        writing = true;
        communication.count(DistributionCounter.SPOOL_WRITES);
        communication.whenDone(target.write(from, buffers), written -> {
            buffers.forEach(ByteBuf::release);
            spilled(end, written != null);
        });
        return true;
    }

    private void spilled(long end, boolean written) {
        writing = false;
        if (written) {
            List.copyOf(memory.headMap(end).keySet()).forEach(this::drop);
        }
        deleteSpoolIfUnneeded();
        communication.backlog.spilled(this, written);
        communication.reviewPushBack();
    }

    /** The oldest octets cannot be spilled. False if no recipient was released to free them. */
    boolean releaseLaggards(String cause) {
        return holdsMemory() && message.releaseLaggards(memoryStart(), cause);
    }

    private void deleteSpoolIfUnneeded() {
        if (file != null && !writing && !message.isNeededBefore(memoryStart())) {
            file.delete();
            file = null;
        }
    }
}
