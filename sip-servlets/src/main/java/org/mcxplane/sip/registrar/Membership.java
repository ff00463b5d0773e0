package org.mcxplane.sip.registrar;

import java.util.Set;
import java.util.stream.Collectors;
import org.mcxplane.media.spi.Directory;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.sip.routing.Routes;

/** Which groups a user may be affiliated to (TS 24.282 8.3.3.3). One that only another node knows is left to it. */
record Membership(Directory directory, Routes routes) {
    Set<McdataId> openTo(McdataId user, Set<McdataId> groups) {
        return groups.stream()
                .filter(id -> directory
                        .group(id)
                        .map(group -> group.members().containsKey(user))
                        .orElseGet(() -> routes.otherControllingFunctionOf(id).isPresent()))
                .collect(Collectors.toUnmodifiableSet());
    }
}
