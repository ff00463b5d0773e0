/**
 * The {@code mcx} command, one class a subcommand. A subcommand writes to the streams of its {@code CommandSpec} and
 * fails by throwing an exception whose message names the cause.
 */
@NullMarked
package org.mcxplane.cli;

import org.jspecify.annotations.NullMarked;
