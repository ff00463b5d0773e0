/**
 * TLS for media connections (RFC 4975 14.2 and 14.4, RFC 8122). Who a peer must be is known only from the SDP of a
 * session, after the handshake: so the handshake proves that the peer holds the key of whatever certificate it shows,
 * and {@link org.mcxplane.protocols.tls.Tls#verify} judges that certificate before a session uses the connection.
 *
 * <p>Thread-safe. Loading reads files, so it is not for an event loop.
 */
@NullMarked
package org.mcxplane.protocols.tls;

import org.jspecify.annotations.NullMarked;
