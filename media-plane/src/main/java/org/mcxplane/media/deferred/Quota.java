package org.mcxplane.media.deferred;

import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import org.mcxplane.protocols.mcdata.McdataId;

/** What the store may hold, and holds. Thread-safe. */
public final class Quota {
    private record Use(int files, long octets) {
        static final Use NONE = new Use(0, 0);
    }

    private final long maxOctets;
    private final long maxUserOctets;
    private final int maxUserFiles;
    private final Map<McdataId, Use> users = new HashMap<>();
    private long total;

    public Quota(long maxOctets, long maxUserOctets, int maxUserFiles) {
        this.maxOctets = maxOctets;
        this.maxUserOctets = maxUserOctets;
        this.maxUserFiles = maxUserFiles;
    }

    /** @throws IOException naming the limit, if this much more is over one */
    synchronized void take(McdataId user, int files, long octets) throws IOException {
        Use use = users.getOrDefault(user, Use.NONE);
        if (files > 0 && use.files() >= maxUserFiles) {
            throw new IOException("a user may have " + maxUserFiles + " stored files");
        }
        if (octets > maxUserOctets - use.octets()) {
            throw new IOException("a user's quota is " + maxUserOctets + " octets");
        }
        if (octets > maxOctets - total) {
            throw new IOException("the store's quota is " + maxOctets + " octets");
        }
        count(user, files, octets);
    }

    /** Changes the use whatever the limits say: for what is given back, or was stored under other limits. */
    synchronized void count(McdataId user, int files, long octets) {
        Use use = users.getOrDefault(user, Use.NONE);
        users.put(user, new Use(use.files() + files, use.octets() + octets));
        users.remove(user, Use.NONE);
        total += octets;
    }
}
