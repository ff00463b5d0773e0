package org.mcxplane.media.distribution;

import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.msrp.Status;
import org.mcxplane.protocols.sds.Stored;

/** What the sender of one message hears about it. */
sealed interface Replies permits OwnReplies, RelayedReplies {
    /** Its last octets have come and were admitted. */
    void complete();

    /** A recipient has answered the chunks of this many octets with 200. */
    void progressed(long octets);

    /** A recipient has sent a failure REPORT, or has not got the message for another cause. */
    void lost(McdataId recipient, Status cause);

    /** A recipient's success REPORT says that the message is only stored. */
    void stored(McdataId recipient, Stored report);

    /** Every recipient is lost before the last octets. Gives the answer to the rest. */
    Status nobodyLeft();

    /** No recipient of the whole message is outstanding. True if the sender waits for a success REPORT in vain. */
    boolean settled();

    /** A success REPORT has come after the message was settled. */
    void confirmedLate();
}
