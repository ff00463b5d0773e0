/**
 * The SIP application: takes each request and response from the container, and hands it to the part that it is for.
 * Only the standard SIP Servlets 1.1 API is used.
 */
@NullMarked
package org.mcxplane.sip;

import org.jspecify.annotations.NullMarked;
