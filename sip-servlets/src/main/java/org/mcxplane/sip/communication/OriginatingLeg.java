package org.mcxplane.sip.communication;

import java.util.Optional;
import org.mcxplane.protocols.msrp.MsrpPath;
import org.mcxplane.protocols.msrp.MsrpUri;
import org.mcxplane.protocols.sip.WarningHeader;
import org.mcxplane.sip.dialog.Reason;
import org.mcxplane.sip.message.Refusal;

/** The signalling with whoever asks for a communication. Once attached, it is called from the Mailbox only. */
public interface OriginatingLeg {
    /** Ours, for the media leg. Asked for once, first. */
    MsrpUri localUri();

    /** @throws Refusal which is then given to {@link #refuse} */
    void attach(LegContext context) throws Refusal;

    /** Whether it still waits for {@link #accept} or {@link #refuse}. */
    boolean isPending();

    /**
     * Connects the media leg, and tells the caller.
     *
     * @param behind the callee's path, if this node is a relay to it
     */
    void accept(Optional<MsrpPath> behind, Optional<WarningHeader> warning);

    /** Tells the caller. It may come without {@link #attach}. */
    void refuse(Refusal refusal);

    /** False if a loss is nothing to tell the sender of, since the originator tries again. */
    default boolean hearsOfLosses() {
        return true;
    }

    /** Ends it in whatever state it is, and sees that the media leg is left or failed. */
    void release(Reason reason);
}
