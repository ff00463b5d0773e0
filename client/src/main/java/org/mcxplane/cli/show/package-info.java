/**
 * What the client's commands print, as text or as JSON. Nothing from the network reaches a terminal unescaped.
 */
@NullMarked
package org.mcxplane.cli.show;

import org.jspecify.annotations.NullMarked;
