package org.mcxplane.media.cluster;

import java.time.Instant;
import java.util.List;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mcdata.RequestType;

/**
 * A communication in progress.
 *
 * @param id as in the log
 * @param target the user or the group that was called
 */
public record CommunicationRecord(
        String id, RequestType type, McdataId originator, McdataId target, List<McdataId> invited, Instant started) {
    public CommunicationRecord {
        invited = List.copyOf(invited);
    }
}
