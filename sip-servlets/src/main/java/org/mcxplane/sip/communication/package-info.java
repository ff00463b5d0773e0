/**
 * Standalone SDS, SDS sessions and file distribution (TS 24.282 9.2.3, 9.2.4, 10.2.5). An {@code Invitation} is what was
 * asked, {@code Authorisation} decides this node's role in it and who takes part, and a {@code Junction} joins one
 * {@code OriginatingLeg} to its {@code TerminatingLeg}s. The state of a communication belongs to its Mailbox.
 */
@NullMarked
package org.mcxplane.sip.communication;

import org.jspecify.annotations.NullMarked;
