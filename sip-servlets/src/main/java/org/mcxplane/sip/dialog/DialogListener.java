package org.mcxplane.sip.dialog;

import java.util.Optional;
import org.mcxplane.sip.message.Refusal;

/** What becomes of an answered dialog. */
public interface DialogListener {
    /**
     * An offer has its answer, and our part in that exchange is still to be sent. Not for the first answer of ours.
     *
     * @throws Refusal if the result will not do; the dialog then ends
     */
    void negotiated() throws Refusal;

    /** The first 2xx has been acknowledged, by us or by the peer. */
    void confirmed();

    /**
     * The peer has sent BYE, or ours has been answered. Both may happen.
     *
     * @param reason that of the peer's BYE
     */
    void left(Optional<Reason> reason);

    /** The peer has stopped answering, or broke offer and answer; it has been sent BYE. */
    void broke(String cause);
}
