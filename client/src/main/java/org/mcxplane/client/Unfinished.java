package org.mcxplane.client;

import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** Work of one kind that a closing client gives some time to finish. */
final class Unfinished {
    private final Set<CompletableFuture<Boolean>> all = ConcurrentHashMap.newKeySet();

    /** Returns what to run when the work is done. */
    Runnable begin() {
        CompletableFuture<Boolean> work = new CompletableFuture<>();
        all.add(work);
        return () -> {
            all.remove(work);
            work.complete(true);
        };
    }

    /** Completes when all that has begun so far is done. */
    CompletableFuture<?> done() {
        return CompletableFuture.allOf(all.toArray(CompletableFuture<?>[]::new));
    }
}
