package org.mcxplane.client;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** Work of one kind that a closing client gives some time to finish. */
final class Unfinished {
    private final Map<Object, CompletableFuture<Boolean>> all = new ConcurrentHashMap<>();

    /** Returns what to run when the work is done. */
    Runnable begin() {
        Object key = new Object();
        CompletableFuture<Boolean> work = new CompletableFuture<>();
        all.put(key, work);
        return () -> {
            all.remove(key);
            work.complete(true);
        };
    }

    /** Completes when all that has begun so far is done. */
    CompletableFuture<?> done() {
        return CompletableFuture.allOf(all.values().toArray(CompletableFuture<?>[]::new));
    }
}
