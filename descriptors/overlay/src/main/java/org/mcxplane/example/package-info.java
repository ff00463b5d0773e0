/**
 * What a host platform adds to the EAR: see docs/plugin.md.
 */
@NullMarked
package org.mcxplane.example;

import org.jspecify.annotations.NullMarked;
