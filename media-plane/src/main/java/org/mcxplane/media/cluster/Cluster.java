package org.mcxplane.media.cluster;

import java.io.IOException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.Objects;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor.DiscardPolicy;
import java.util.concurrent.TimeUnit;
import org.infinispan.commons.CacheException;
import org.infinispan.configuration.parsing.ConfigurationBuilderHolder;
import org.infinispan.configuration.parsing.ParserRegistry;
import org.infinispan.manager.DefaultCacheManager;
import org.mcxplane.media.settings.Catalogue;
import org.mcxplane.media.settings.Settings;

/** This node's embedded Infinispan. */
public final class Cluster implements AutoCloseable {
    private static final int STOP_SECONDS = 5;

    private final DefaultCacheManager caches;
    private final ExecutorService events = new ThreadPoolExecutor(
            1, 1, 0, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), Cluster::eventThread, new DiscardPolicy());
    private final Bindings bindings;
    private final Affiliations affiliations;
    private final CommunicationRecords communications;

    private Cluster(DefaultCacheManager caches, InstantSource clock) {
        this.caches = caches;
        try {
            bindings = new Bindings(caches.getCache("bindings"), caches.getCache("identities"), clock, events);
            affiliations = new Affiliations(
                    caches.getCache("affiliations"), caches.getCache("published-affiliations"), bindings, events);
            communications = new CommunicationRecords(caches.getCache("communications"));
        } catch (CacheException e) {
            caches.stop();
            throw e;
        }
    }

    private static Thread eventThread(Runnable work) {
        Thread thread = new Thread(work, "mcx-cluster-events");
        thread.setDaemon(true);
        return thread;
    }

    /** @throws IOException if the configuration is missing or wrong */
    public static Cluster start(Settings settings, InstantSource clock) throws IOException {
        Path file = settings.path(Catalogue.CLUSTER_CONFIGURATION);
        boolean present = Files.exists(file);
        if (!present && !settings.isDefault(Catalogue.CLUSTER_CONFIGURATION)) {
            throw new IOException(file + ": no such file (" + Catalogue.CLUSTER_CONFIGURATION.key() + ')');
        }
        URL source =
                present ? file.toUri().toURL() : Objects.requireNonNull(Cluster.class.getResource("infinispan.xml"));
        try {
            ConfigurationBuilderHolder configuration = new ParserRegistry(Cluster.class.getClassLoader()).parse(source);
            configuration.getGlobalConfigurationBuilder().serialization().addContextInitializer(new StoredSchema());
            return new Cluster(new DefaultCacheManager(configuration, true), clock);
        } catch (RuntimeException e) {
            throw new IOException((present ? file : "Infinispan") + ": " + e.getMessage(), e);
        }
    }

    public Bindings bindings() {
        return bindings;
    }

    public Affiliations affiliations() {
        return affiliations;
    }

    public CommunicationRecords communications() {
        return communications;
    }

    @Override
    public void close() {
        events.shutdown();
        try {
            // A listener that is under way still reads the caches.
            events.awaitTermination(STOP_SECONDS, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        caches.stop();
    }
}
