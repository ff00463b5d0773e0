package org.mcxplane.media.distribution;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A map that forgets its oldest entry when it is full. */
final class Recent<K, V> {
    private final Map<K, V> entries = new LinkedHashMap<>();
    private final int capacity;

    Recent(int capacity) {
        this.capacity = capacity;
    }

    void put(K key, V value) {
        entries.put(key, value);
        if (entries.size() > capacity) {
            entries.remove(entries.keySet().iterator().next());
        }
    }

    @Nullable
    V get(K key) {
        return entries.get(key);
    }
}
