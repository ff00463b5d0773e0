package org.mcxplane.media.cluster;

import java.util.List;
import java.util.Set;
import org.infinispan.Cache;
import org.mcxplane.media.cluster.StoredSchema.UserAffiliations;
import org.mcxplane.protocols.mcdata.McdataId;

/** The groups that each user is affiliated to (TS 24.282 8). They count only while the user has a binding. */
public final class Affiliations {
    private final Cache<String, UserAffiliations> cache;
    private final Bindings bindings;

    Affiliations(Cache<String, UserAffiliations> cache, Bindings bindings) {
        this.cache = cache;
        this.bindings = bindings;
    }

    public void replace(McdataId user, Set<McdataId> groups) {
        cache.put(user.uri(), new UserAffiliations(List.copyOf(groups)));
    }

    public boolean isAffiliated(McdataId user, McdataId group) {
        UserAffiliations stored = cache.get(user.uri());
        return stored != null
                && stored.groups().contains(group)
                && !bindings.of(user).isEmpty();
    }
}
