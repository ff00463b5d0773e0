/**
 * The identifiers and messages of MCData (TS 24.282 clause 15 and annex D). All types are immutable.
 */
@NullMarked
package org.mcxplane.protocols.mcdata;

import org.jspecify.annotations.NullMarked;
