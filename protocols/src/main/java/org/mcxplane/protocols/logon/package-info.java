/** The bodies of service authorisation and affiliation (TS 24.282 7 and 8). Immutable. */
@NullMarked
package org.mcxplane.protocols.logon;

import org.jspecify.annotations.NullMarked;
