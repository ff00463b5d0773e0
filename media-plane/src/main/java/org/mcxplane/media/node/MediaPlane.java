package org.mcxplane.media.node;

import java.net.InetSocketAddress;
import org.mcxplane.media.cluster.Cluster;
import org.mcxplane.media.settings.Settings;
import org.mcxplane.media.spi.Directory;

/** The running parts of this node. */
public record MediaPlane(Settings settings, Directory directory, Cluster cluster, InetSocketAddress msrpAddress) {}
