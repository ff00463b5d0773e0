/**
 * Runs the EAR in Open Liberty as a child process, for {@code mcx serve} and {@code mcx demo}. The server is found by
 * path and known only by its files and its log. Not a public API: it is public for the commands and the system tests.
 */
@NullMarked
package org.mcxplane.cli.server;

import org.jspecify.annotations.NullMarked;
