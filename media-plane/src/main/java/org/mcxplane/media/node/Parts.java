package org.mcxplane.media.node;

import io.netty.util.NetUtil;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Clock;
import java.util.ArrayDeque;
import java.util.Deque;
import javax.annotation.PreDestroy;
import javax.enterprise.context.ApplicationScoped;
import javax.enterprise.inject.Produces;
import javax.inject.Singleton;
import org.mcxplane.media.cluster.Cluster;
import org.mcxplane.media.settings.Catalogue;
import org.mcxplane.media.settings.Settings;
import org.mcxplane.media.spi.Directory;
import org.mcxplane.protocols.msrp.MsrpEndpoint;

/** Makes each part once, when it is first asked for, and stops them in the reverse order. */
@ApplicationScoped
public class Parts {
    private final Deque<Runnable> stops = new ArrayDeque<>();

    @Produces
    @Singleton
    static Settings settings() {
        return Settings.ofProcess();
    }

    @Produces
    @Singleton
    synchronized MediaPlane start(Settings settings, Directory directory) {
        try {
            // A host's directory may be a lazy proxy: have it fail now rather than at the first request.
            directory.serviceConfiguration();
            Cluster cluster = Cluster.start(settings, Clock.systemUTC());
            stops.push(cluster::close);
            MsrpEndpoint endpoint = listen(settings);
            stops.push(endpoint::close);
            return new MediaPlane(
                    settings,
                    directory,
                    cluster,
                    new InetSocketAddress(settings.get(Catalogue.MSRP_HOST), endpoint.port()));
        } catch (IOException e) {
            stop();
            throw new UncheckedIOException(e.getMessage(), e);
        }
    }

    private static MsrpEndpoint listen(Settings settings) throws IOException {
        InetAddress address = settings.get(Catalogue.MSRP_HOST);
        int threads = settings.get(Catalogue.MSRP_THREADS);
        return MsrpEndpoint.listening(
                new InetSocketAddress(address, settings.get(Catalogue.MSRP_PORT)),
                NetUtil.toAddressString(address),
                threads == 0 ? Runtime.getRuntime().availableProcessors() : threads,
                Limits.msrp(settings));
    }

    @PreDestroy
    synchronized void stop() {
        while (!stops.isEmpty()) {
            stops.pop().run();
        }
    }
}
