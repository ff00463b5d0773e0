/**
 * Shares the container with other SIP applications (JSR 289 15): tells which requests are not ours, and passes them
 * on. Thread-safe.
 */
@NullMarked
package org.mcxplane.sip.composition;

import org.jspecify.annotations.NullMarked;
