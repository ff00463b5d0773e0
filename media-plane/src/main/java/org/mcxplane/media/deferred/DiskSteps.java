package org.mcxplane.media.deferred;

import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the disk work of one session in order, on the store's threads. It belongs to the session's loop. */
final class DiskSteps {
    private static final Logger LOG = LoggerFactory.getLogger(DiskSteps.class);

    private final StoredFile file;
    private CompletableFuture<?> last = CompletableFuture.completedFuture(null);

    DiskSteps(StoredFile file) {
        this.file = file;
    }

    void add(Runnable step) {
        last = last.thenRunAsync(step, file.store.disk).exceptionally(fault -> {
            if (!file.store.disk.isShutdown()) {
                LOG.error("{}: a step failed", file, fault);
            }
            return null;
        });
    }
}
