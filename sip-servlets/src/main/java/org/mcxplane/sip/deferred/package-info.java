/**
 * The signalling of stored files (TS 24.282 10.2.5.3.4): answers for a recipient who defers, offers the file again, and
 * tells its sender if it is given up.
 */
@NullMarked
package org.mcxplane.sip.deferred;

import org.jspecify.annotations.NullMarked;
