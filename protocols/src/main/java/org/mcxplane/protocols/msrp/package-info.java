/**
 * MSRP (RFC 4975, RFC 6135) on Netty: a streaming codec, connections, and the sessions that share them.
 *
 * <p>A session belongs to one event loop. Its methods, and those of its messages, are called only there, and so are its
 * listeners. A connection may be on another loop: frames are handed across in order.
 */
@NullMarked
package org.mcxplane.protocols.msrp;

import org.jspecify.annotations.NullMarked;
