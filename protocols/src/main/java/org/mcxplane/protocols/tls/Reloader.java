package org.mcxplane.protocols.tls;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.mcxplane.protocols.text.Printable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reloads TLS files at an interval, on a thread of its own, and logs each change and each new fault once. */
public final class Reloader implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Reloader.class);

    /** What follows a change. It is tried again until it succeeds. */
    public interface Follower {
        void follow() throws IOException;
    }

    private final Tls tls;
    private final Follower follower;
    private final ScheduledExecutorService clock =
            Executors.newSingleThreadScheduledExecutor(new DefaultThreadFactory("mcx-tls-reload", true));
    private String lastFault = "";
    private boolean behind;

    @SuppressWarnings("FutureReturnValueIgnored") // The task catches its faults.
    public Reloader(Tls tls, Duration interval, Follower follower) {
        this.tls = tls;
        this.follower = follower;
        clock.scheduleWithFixedDelay(this::reload, interval.toMillis(), interval.toMillis(), TimeUnit.MILLISECONDS);
    }

    private void reload() {
        try {
            behind |= tls.reload();
            if (behind) {
                follower.follow();
                behind = false;
                LOG.info(
                        "Reloaded the TLS files: the certificate is {}",
                        tls.fingerprint().orElse(null));
            }
            lastFault = "";
        } catch (IOException | RuntimeException e) {
            String fault = Printable.line(String.valueOf(e.getMessage()));
            if (!fault.equals(lastFault)) {
                LOG.warn("The former TLS files stay in use: {}", fault);
            }
            lastFault = fault;
        }
    }

    @Override
    public void close() {
        clock.shutdown();
    }
}
