/**
 * Who is logged on, and in which groups: a plain registrar (RFC 3261 10.3) for a deployment without an IMS core, and
 * third-party REGISTER, service authorisation and affiliation (TS 24.282 7.3, 8.3.2). Thread-safe.
 */
@NullMarked
package org.mcxplane.sip.registrar;

import org.jspecify.annotations.NullMarked;
