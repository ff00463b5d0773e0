/**
 * The client's SIP user agent on JAIN-SIP, over TCP or TLS. Not part of the public surface.
 *
 * <p>Public methods may be called from any thread and do not block. All state belongs to one signalling thread, where
 * the listeners are called.
 */
@NullMarked
package org.mcxplane.client.sip;

import org.jspecify.annotations.NullMarked;
