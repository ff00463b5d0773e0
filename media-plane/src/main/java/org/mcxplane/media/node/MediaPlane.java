package org.mcxplane.media.node;

import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import org.mcxplane.media.cluster.Cluster;
import org.mcxplane.media.distribution.Distribution;
import org.mcxplane.media.settings.Catalogue;
import org.mcxplane.media.settings.Settings;
import org.mcxplane.media.spi.Directory;
import org.mcxplane.protocols.msrp.MsrpEndpoint;

/** The running parts of this node. */
public final class MediaPlane implements AutoCloseable {
    private final Deque<Runnable> stops = new ArrayDeque<>();
    private final Settings settings;
    private final Directory directory;
    private final Cluster cluster;
    private final String msrpAddress;
    private final Distribution distribution;

    /** Starts every part, or none. */
    MediaPlane(Settings settings, Directory directory) throws IOException {
        this.settings = settings;
        this.directory = directory;
        try {
            // A host's directory may be a lazy proxy: have it fail now rather than at the first request.
            directory.serviceConfiguration();
            cluster = Cluster.start(settings, InstantSource.system());
            stops.push(cluster::close);
            InetAddress host = settings.get(Catalogue.MSRP_HOST);
            MsrpEndpoint endpoint = listen(settings, host);
            stops.push(endpoint::close);
            msrpAddress = NetUtil.toSocketAddressString(
                    NetUtil.toAddressString(host),
                    endpoint.address(false).orElseThrow().getPort());
            distribution =
                    new Distribution(endpoint, Limits.distribution(settings), settings.path(Catalogue.SPOOL_FOLDER));
            stops.push(distribution::close);
        } catch (IOException | RuntimeException e) {
            close();
            throw e;
        }
    }

    private static MsrpEndpoint listen(Settings settings, InetAddress host) throws IOException {
        int threads = settings.get(Catalogue.MSRP_THREADS);
        return new MsrpEndpoint(
                        NetUtil.toAddressString(host),
                        threads == 0 ? Runtime.getRuntime().availableProcessors() : threads,
                        Limits.msrp(settings),
                        Optional.empty())
                .listen(new InetSocketAddress(host, settings.get(Catalogue.MSRP_PORT)), false);
    }

    public Settings settings() {
        return settings;
    }

    public Directory directory() {
        return directory;
    }

    public Cluster cluster() {
        return cluster;
    }

    /** Host and port. */
    public String msrpAddress() {
        return msrpAddress;
    }

    public Distribution distribution() {
        return distribution;
    }

    /** Releases every communication and stops the parts, the last first. A second call does nothing. */
    @Override
    public synchronized void close() {
        while (!stops.isEmpty()) {
            stops.pop().run();
        }
    }
}
