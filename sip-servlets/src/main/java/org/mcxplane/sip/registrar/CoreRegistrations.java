package org.mcxplane.sip.registrar;

import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.mcxplane.media.spi.PublicIdentity;

/** When each identity's registration with the IMS core ends, whether or not a user has logged on at it yet. */
final class CoreRegistrations {
    /** A PUBLISH follows its REGISTER closely, so the oldest can go. */
    private static final int MAX_IDENTITIES = 100_000;

    private final Map<PublicIdentity, Instant> ends = new LinkedHashMap<>();

    synchronized void note(PublicIdentity identity, Instant end) {
        ends.remove(identity);
        ends.put(identity, end);
        if (ends.size() > MAX_IDENTITIES) {
            ends.remove(ends.keySet().iterator().next());
        }
    }

    /** Empty if we know of no registration that lasts. */
    synchronized Optional<Instant> endOf(PublicIdentity identity) {
        return Optional.ofNullable(ends.get(identity)).filter(Instant.now()::isBefore);
    }
}
