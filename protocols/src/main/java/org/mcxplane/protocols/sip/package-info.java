/**
 * What server and client both need of SIP, whatever their stack: bodies (TS 24.282 6.4), feature tags, the Warning
 * header (4.9) and session timers (RFC 4028). All types are immutable.
 */
@NullMarked
package org.mcxplane.protocols.sip;

import org.jspecify.annotations.NullMarked;
