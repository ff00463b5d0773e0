package org.mcxplane.media.distribution;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.msrp.IncomingMessage;
import org.mcxplane.protocols.msrp.Status;
import org.mcxplane.protocols.sds.Stored;
import org.mcxplane.protocols.sds.Undelivered;

/**
 * The replies of a node that answers for a message itself: the controlling function (TS 24.582 6.3.1.3), and a
 * participating function towards its client (6.2.1.5.3). The 200 goes at once, and each loss is told afterwards.
 */
final class OwnReplies implements Replies {
    private final Message message;
    private final IncomingMessage incoming;

    /** Why each lost recipient was lost. A REPORT would make the sender abort, so these wait for its last chunk. */
    private Map<McdataId, Status> losses = Map.of();

    private Set<McdataId> storedFor = Set.of();

    OwnReplies(Message message, IncomingMessage incoming) {
        this.message = message;
        this.incoming = incoming;
    }

    @Override
    public void complete() {
        incoming.accept();
        losses.forEach(this::tell);
    }

    @Override
    public void progressed(long octets) {}

    @Override
    public void lost(McdataId recipient, Status cause) {
        losses = losses.isEmpty() ? new LinkedHashMap<>() : losses;
        if (losses.putIfAbsent(recipient, cause) == null && message.isComplete()) {
            tell(recipient, cause);
        }
    }

    /** A leg speaks for its own user alone. */
    @Override
    public void stored(McdataId recipient, Stored report) {
        storedFor = storedFor.isEmpty() ? new LinkedHashSet<>() : storedFor;
        storedFor.add(recipient);
    }

    @Override
    public Status nobodyLeft() {
        losses.forEach(this::tell);
        return new Status(Status.STOP_SENDING, "no recipient is left");
    }

    @Override
    public boolean settled() {
        if (losses.isEmpty()) {
            incoming.confirm(storedFor.isEmpty() ? Status.OK : new Stored(List.copyOf(storedFor)).status());
        }
        return incoming.head().successReport() && !losses.isEmpty();
    }

    @Override
    public void confirmedLate() {}

    private void tell(McdataId recipient, Status cause) {
        message.tell(Undelivered.status(recipient, cause));
    }
}
