/**
 * Standalone SDS, SDS sessions and file distribution (TS 24.282 9.2.3, 9.2.4, 10.2.5): who may call whom, and the
 * legs that join SIP dialogs to the media plane. The state of a communication belongs to its Mailbox.
 */
@NullMarked
package org.mcxplane.sip.communication;

import org.jspecify.annotations.NullMarked;
