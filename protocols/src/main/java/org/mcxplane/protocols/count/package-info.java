/** Counters that any thread may add to without waiting. */
@NullMarked
package org.mcxplane.protocols.count;

import org.jspecify.annotations.NullMarked;
