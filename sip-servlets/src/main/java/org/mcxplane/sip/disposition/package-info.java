/**
 * Disposition notifications by SIP MESSAGE (TS 24.282 12.2): those of clients, and the server's own about losses.
 * Thread-safe.
 */
@NullMarked
package org.mcxplane.sip.disposition;

import org.jspecify.annotations.NullMarked;
