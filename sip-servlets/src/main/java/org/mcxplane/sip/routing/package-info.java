/**
 * The other functions of the MCData system (TS 24.582 5.1.1): which is responsible for whom, which requests come from
 * one, and our requests to them. Thread-safe.
 */
@NullMarked
package org.mcxplane.sip.routing;

import org.jspecify.annotations.NullMarked;
