/**
 * What a host platform implements, as CDI alternatives. Implementations are called from many threads at once, never
 * from an event loop.
 */
@NullMarked
package org.mcxplane.media.spi;

import org.jspecify.annotations.NullMarked;
