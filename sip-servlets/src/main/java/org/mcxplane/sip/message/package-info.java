/**
 * Reads and writes the SIP messages of the container: identities, bodies, refusals and our own requests. Thread-safe.
 */
@NullMarked
package org.mcxplane.sip.message;

import org.jspecify.annotations.NullMarked;
