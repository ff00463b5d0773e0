package org.mcxplane.client;

import org.mcxplane.protocols.mcdata.McdataId;

/** The other side of a communication: one user, or a group. */
public record Target(McdataId id, boolean isGroup) {
    public static Target user(McdataId id) {
        return new Target(id, false);
    }

    public static Target group(McdataId id) {
        return new Target(id, true);
    }

    @Override
    public String toString() {
        return id.toString();
    }
}
