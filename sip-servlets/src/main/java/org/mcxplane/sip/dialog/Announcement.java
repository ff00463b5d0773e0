package org.mcxplane.sip.dialog;

import java.util.Optional;
import org.mcxplane.protocols.sip.McdataBodies;
import org.mcxplane.sip.message.Refusal;

/** A re-INVITE of ours that tells the peer something. If the dialog ends first, it hears nothing. */
public interface Announcement {
    /** @param bodies with the dialog's offer */
    record Content(DialogHeaders headers, McdataBodies bodies, Optional<Reason> reason) {}

    /** Called before each try, when all earlier ones have been answered. Empty if there is no longer anything to tell. */
    Optional<Content> prepare();

    /** Its answer has been taken, and the ACK is still to be sent. */
    void accepted();

    void refused(Refusal refusal);
}
