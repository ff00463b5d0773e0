/** The script of {@code mcx demo}: the users of the sample directory try each service, on the client library. */
@NullMarked
package org.mcxplane.cli.demo;

import org.jspecify.annotations.NullMarked;
