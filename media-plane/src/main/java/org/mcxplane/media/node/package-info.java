/**
 * Starts the parts of the media plane from the settings, and stops them with the application.
 */
@NullMarked
package org.mcxplane.media.node;

import org.jspecify.annotations.NullMarked;
