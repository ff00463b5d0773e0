/**
 * Reads XML from files and SIP bodies safely, and escapes text for the code that writes it. Stateless.
 */
@NullMarked
package org.mcxplane.protocols.xml;

import org.jspecify.annotations.NullMarked;
