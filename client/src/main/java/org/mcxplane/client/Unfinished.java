package org.mcxplane.client;

import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** Work of one kind that a closing client gives some time to finish. */
final class Unfinished {
    private final Set<CompletableFuture<Boolean>> all = Collections.newSetFromMap(new IdentityHashMap<>());

    /** Returns what to run when the work is done. */
    synchronized Runnable begin() {
        CompletableFuture<Boolean> work = new CompletableFuture<>();
        all.add(work);
        return () -> {
            synchronized (this) {
                all.remove(work);
            }
            work.complete(true);
        };
    }

    /** Completes when all that has begun so far is done. */
    synchronized CompletableFuture<?> done() {
        return CompletableFuture.allOf(all.toArray(CompletableFuture<?>[]::new));
    }
}
