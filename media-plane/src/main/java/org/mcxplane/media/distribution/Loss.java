package org.mcxplane.media.distribution;

import org.mcxplane.protocols.mcdata.McdataId;

/** A message that we acknowledged to its sender, and that one recipient did not get. */
public record Loss(McdataId sender, McdataId recipient, MessageIds ids, String cause) {}
