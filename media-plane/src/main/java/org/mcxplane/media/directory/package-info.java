/**
 * The default directory: a folder of TS 24.484 and TS 24.481 documents, read once at start-up. Thread-safe.
 */
@NullMarked
package org.mcxplane.media.directory;

import org.jspecify.annotations.NullMarked;
