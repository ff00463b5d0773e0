package org.mcxplane.sip.communication;

import java.util.Optional;
import org.mcxplane.protocols.msrp.MsrpPath;
import org.mcxplane.protocols.msrp.MsrpUri;
import org.mcxplane.protocols.sip.WarningHeader;
import org.mcxplane.sip.dialog.Reason;
import org.mcxplane.sip.message.Refusal;

/** The signalling with one recipient, or with the function that stands for it. Called from the Mailbox once started. */
public interface TerminatingLeg {
    /** Hears one of the two, unless the leg is released first. The media leg is left untouched by a refusal. */
    interface Outcome {
        /**
         * The media leg has been connected.
         *
         * @param path the callee's, which a relay gives to the caller
         */
        void accepted(MsrpPath path, Optional<WarningHeader> warning);

        /** @param cause for the senders of what the leg is owed */
        void refused(Refusal refusal, String cause);
    }

    /** Ours, for the media leg. Asked for once, first. */
    MsrpUri localUri();

    /** @param behind the caller's path, if this node is a relay to it */
    void start(LegContext context, Optional<MsrpPath> behind, Outcome outcome);

    /** Whether the store has taken the user's place, so that the leg no longer needs the user to be there. */
    default boolean isStoring() {
        return false;
    }

    /** Ends it in whatever state it is. It may come without {@link #start}. */
    void release(Reason reason);
}
