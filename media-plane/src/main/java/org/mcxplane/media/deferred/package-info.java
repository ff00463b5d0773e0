/**
 * Keeps files on disk for later delivery (TS 24.582 7.2.5.3). The store takes part in a communication as any client
 * would, by an MSRP session of its own. Sessions live on an event loop, and hand all disk work to the store's threads.
 */
@NullMarked
package org.mcxplane.media.deferred;

import org.jspecify.annotations.NullMarked;
