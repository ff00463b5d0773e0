package org.mcxplane.media.distribution;

import java.util.LinkedHashSet;
import java.util.Set;

/** Bounds the memory that one communication holds for recipients who are behind, by spilling its oldest octets. */
final class Backlog {
    /** Times the memory limit. */
    private static final int OVERWHELMED = 16;

    private final Distribution distribution;
    private final DistributionLimits limits;
    private final Set<MessageStore> stores = new LinkedHashSet<>();
    private long memoryOctets;
    private boolean spilling;
    private boolean stuck;

    Backlog(Distribution distribution) {
        this.distribution = distribution;
        limits = distribution.limits;
    }

    /** A store's memory has grown or shrunk by this much. */
    void changed(MessageStore store, long octets) {
        memoryOctets += octets;
        distribution.memoryOctets.addAndGet(octets);
        stuck &= memoryOctets > 0;
        if (store.holdsMemory()) {
            stores.add(store);
        } else {
            stores.remove(store);
        }
    }

    /** Starts a write if the memory is over a limit. One runs at a time. */
    void spillIfOver() {
        while (!spilling && isOver(1) && !stores.isEmpty()) {
            // A quarter at a time makes large writes, and leaves in memory what the quicker recipients still need.
            MessageStore oldest = stores.iterator().next();
            spilling = oldest.spill(limits.memoryOctets() / 4);
            if (!spilling && !makeRoom(oldest, "it fell behind while the spool was full")) {
                return;
            }
        }
    }

    void spilled(MessageStore store, boolean written) {
        spilling = false;
        if (written) {
            stuck = false;
        }
        if (written || makeRoom(store, "it fell behind and the spool could not be written")) {
            spillIfOver();
        }
    }

    private boolean makeRoom(MessageStore store, String cause) {
        stuck = !store.releaseLaggards(cause);
        return !stuck;
    }

    /** Whether a message may wait for no more than speed, with no risk of being spooled for that. */
    boolean hasRoomToSpare() {
        return memoryOctets < limits.memoryOctets() / 2
                && distribution.memoryOctets.get() < limits.nodeMemoryOctets() / 2;
    }

    /** Whether the spool has failed to take what it was last offered. */
    boolean isStuck() {
        return stuck;
    }

    /** Whether octets arrive faster than the disk takes them. */
    boolean isOverflowing() {
        return isOver(2);
    }

    /** Whether pushing back has not helped, as with a peer on a shared connection that waits for no answers. */
    boolean isOverwhelmed() {
        return memoryOctets > OVERWHELMED * limits.memoryOctets()
                || (memoryOctets > limits.memoryOctets()
                        && distribution.memoryOctets.get() > 3 * limits.nodeMemoryOctets());
    }

    private boolean isOver(int times) {
        return memoryOctets > times * limits.memoryOctets()
                || (memoryOctets > 0 && distribution.memoryOctets.get() > times * limits.nodeMemoryOctets());
    }
}
