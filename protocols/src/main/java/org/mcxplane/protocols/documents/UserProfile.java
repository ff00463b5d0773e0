package org.mcxplane.protocols.documents;

import java.util.OptionalLong;
import java.util.Set;
import org.mcxplane.protocols.mcdata.McdataId;

/**
 * What the media plane needs of an MCData user profile (TS 24.484 10.3).
 *
 * @param xui the identity that the document is filed under: the MCData ID, or on some platforms the public identity
 * @param mayTransmit {@code allow-transmit-data}
 * @param maxOneToOneOctets {@code MaxData1To1}
 * @param allowedTargets whom the user may address one-to-one; empty allows all
 * @param allowedOriginators who may address the user one-to-one; empty allows all
 * @param implicitAffiliations the groups that the user is affiliated to on logging on
 */
public record UserProfile(
        McdataId id,
        McdataId xui,
        boolean mayTransmit,
        OptionalLong maxOneToOneOctets,
        Set<McdataId> allowedTargets,
        Set<McdataId> allowedOriginators,
        Set<McdataId> implicitAffiliations) {
    public UserProfile {
        allowedTargets = Set.copyOf(allowedTargets);
        allowedOriginators = Set.copyOf(allowedOriginators);
        implicitAffiliations = Set.copyOf(implicitAffiliations);
    }
}
