package org.mcxplane.protocols.mcdata;

import java.util.Optional;

/**
 * What the sender says of a communication in mcdata-info (TS 24.282 annex D.1), for its recipients to know.
 *
 * @param functionalAlias the role that the sender speaks in
 * @param priority {@code user-requested-priority}
 */
public record Indications(
        boolean emergency,
        boolean imminentPeril,
        boolean alert,
        Optional<McdataId> functionalAlias,
        Optional<String> priority) {
    public static final Indications NONE = new Indications(false, false, false, Optional.empty(), Optional.empty());
}
