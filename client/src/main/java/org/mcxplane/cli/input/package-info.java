/**
 * Reads what people type, paste and pipe into the client's commands. Stateless.
 */
@NullMarked
package org.mcxplane.cli.input;

import org.jspecify.annotations.NullMarked;
