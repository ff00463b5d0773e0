/**
 * What the system tests stand on: one Liberty with the real EAR for the whole run. A test class extends {@link
 * org.mcxplane.ear.harness.SystemTest}, and its name ends in {@code IT}.
 */
package org.mcxplane.ear.harness;
