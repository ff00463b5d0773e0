/**
 * The controlling function's media plane for SDS and FD (TS 24.582 6.3, 7.3, 8): checks each message, copies it to every
 * other leg, and tells the sender of each recipient that it did not reach.
 *
 * <p>Public methods are thread-safe and never wait. All the state of a communication lives on one event loop; disk work
 * and {@link org.mcxplane.media.distribution.CommunicationEvents} run on other threads.
 */
@NullMarked
package org.mcxplane.media.distribution;

import org.jspecify.annotations.NullMarked;
