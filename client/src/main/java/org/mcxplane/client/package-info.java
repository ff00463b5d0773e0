/**
 * The MCData client of TS 24.582 6.1 and 7.1. Start at {@link org.mcxplane.client.McdataClient}. The public types here
 * are the library's public surface, and all are thread-safe.
 *
 * <p>Inside, SIP has one thread and MSRP one event loop. Handlers run on a third thread, one at a time and in order;
 * files, name look-ups and the completion of futures run on workers.
 */
@NullMarked
package org.mcxplane.client;

import org.jspecify.annotations.NullMarked;
