package org.mcxplane.protocols.count;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A map that forgets the entry that was put longest ago when it is full. Not thread-safe. */
public final class Recent<K, V> {
    private final int capacity;
    /** Null until the first entry, since most of them in a session never get one. */
    private @Nullable Map<K, V> entries;

    public Recent(int capacity) {
        this.capacity = capacity;
    }

    public void put(K key, V value) {
        entries = entries == null ? new LinkedHashMap<>() : entries;
        entries.remove(key);
        entries.put(key, value);
        if (entries.size() > capacity) {
            entries.remove(entries.keySet().iterator().next());
        }
    }

    public @Nullable V get(K key) {
        return entries == null ? null : entries.get(key);
    }

    /** A copy, the oldest first. */
    public List<V> values() {
        return entries == null ? List.of() : List.copyOf(entries.values());
    }

    public @Nullable V remove(K key) {
        return entries == null ? null : entries.remove(key);
    }
}
