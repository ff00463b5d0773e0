/**
 * An MCData client on plain sockets, written from RFC 3261, RFC 4975 and TS 24.282. It shares no code with the
 * product, so that the two cannot agree on a mistake, and it misbehaves on request. Start at {@link
 * org.mcxplane.ear.peer.Peer}. Every {@code await} fails the test if its event does not come.
 */
package org.mcxplane.ear.peer;
