/** Believes an identity server about who a user is (TS 33.180 5.1.3, annex B). Thread-safe; a call may read a file. */
@NullMarked
package org.mcxplane.media.identity;

import org.jspecify.annotations.NullMarked;
