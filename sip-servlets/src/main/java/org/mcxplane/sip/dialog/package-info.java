/**
 * One INVITE dialog with an MSRP stream, as caller or as called party: CANCEL, ACK, BYE, re-INVITE, UPDATE and
 * session timers (RFC 3261, 3311, 4028). It knows nothing of roles. All state belongs to a Mailbox.
 */
@NullMarked
package org.mcxplane.sip.dialog;

import org.jspecify.annotations.NullMarked;
