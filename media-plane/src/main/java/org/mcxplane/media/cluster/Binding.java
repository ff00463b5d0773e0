package org.mcxplane.media.cluster;

import java.time.Instant;
import org.mcxplane.media.spi.PublicIdentity;

/**
 * Where one client of a user is reached (RFC 3261 10.3).
 *
 * @param contact the URI as it was registered
 * @param transport that of the REGISTER, in lower case
 * @param preference the Contact's q-value, from 0 to 1
 * @param callId with {@code sequence}, of the last REGISTER: they tell a delayed one from a new one
 */
public record Binding(
        PublicIdentity identity,
        String contact,
        String transport,
        float preference,
        String callId,
        long sequence,
        Instant expires) {}
