/**
 * Short data as MSRP carries it (TS 24.582 6.4.1): measures a body while it streams past, and words the report of a
 * lost recipient. An instance belongs to one thread.
 */
@NullMarked
package org.mcxplane.protocols.sds;

import org.jspecify.annotations.NullMarked;
