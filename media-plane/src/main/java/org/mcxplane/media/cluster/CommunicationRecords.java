package org.mcxplane.media.cluster;

import java.util.List;
import org.infinispan.Cache;

/** The communications in progress. */
public final class CommunicationRecords {
    private final Cache<String, CommunicationRecord> cache;

    CommunicationRecords(Cache<String, CommunicationRecord> cache) {
        this.cache = cache;
    }

    public void add(CommunicationRecord communication) {
        cache.put(communication.id(), communication);
    }

    public void remove(String id) {
        cache.remove(id);
    }

    public List<CommunicationRecord> all() {
        return List.copyOf(cache.values());
    }
}
