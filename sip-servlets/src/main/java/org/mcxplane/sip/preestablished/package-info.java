/**
 * The participating function's end of pre-established sessions (TS 24.282 18.3, 9.2.5): the dialogs, and what is said in
 * them of each communication. A session's state belongs to its own Mailbox, since it outlasts its communications.
 */
@NullMarked
package org.mcxplane.sip.preestablished;

import org.jspecify.annotations.NullMarked;
