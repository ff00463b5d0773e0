/**
 * The state that nodes share, in embedded Infinispan: bindings, affiliations and communication records. Thread-safe;
 * a call may block, so none is made on an event loop.
 */
@NullMarked
package org.mcxplane.media.cluster;

import org.jspecify.annotations.NullMarked;
