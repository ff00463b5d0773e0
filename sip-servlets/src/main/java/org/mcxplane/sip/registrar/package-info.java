/**
 * A plain registrar (RFC 3261 10.3) for a deployment without an IMS core, with implicit affiliation (TS 24.282
 * 8.3.2.15). Thread-safe.
 */
@NullMarked
package org.mcxplane.sip.registrar;

import org.jspecify.annotations.NullMarked;
