/**
 * Keeps text from the network harmless in logs, protocol comments and terminals. Stateless.
 */
@NullMarked
package org.mcxplane.protocols.text;

import org.jspecify.annotations.NullMarked;
