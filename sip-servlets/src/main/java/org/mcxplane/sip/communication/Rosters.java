package org.mcxplane.sip.communication;

import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.mcxplane.media.cluster.Affiliations;
import org.mcxplane.media.node.MediaPlane;
import org.mcxplane.protocols.mcdata.McdataId;

/** Tells the group communications that this node controls of each change that may concern them. Thread-safe. */
final class Rosters {
    private final Map<McdataId, Set<Roster>> byGroup = new ConcurrentHashMap<>();

    Rosters(MediaPlane plane) {
        Affiliations affiliations = plane.cluster().affiliations();
        affiliations.onChange(this::changed);
        plane.cluster().bindings().onChange(change -> {
            if (change.newClient()) {
                affiliations.of(change.user()).forEach(group -> of(group).forEach(each -> each.arrived(change.user())));
            }
        });
        plane.onDirectoryChange(() -> byGroup.values().forEach(rosters -> rosters.forEach(Roster::reviewAll)));
    }

    private void changed(Affiliations.Change change) {
        Set<McdataId> groups = new HashSet<>(change.before());
        groups.addAll(change.after());
        groups.removeIf(
                group -> change.before().contains(group) && change.after().contains(group));
        groups.forEach(group -> of(group).forEach(roster -> roster.review(change.user())));
    }

    void add(McdataId group, Roster roster) {
        byGroup.compute(group, (same, old) -> {
            Set<Roster> rosters = old == null ? ConcurrentHashMap.newKeySet() : old;
            rosters.add(roster);
            return rosters;
        });
    }

    void remove(McdataId group, Roster roster) {
        byGroup.computeIfPresent(
                group, (same, rosters) -> rosters.remove(roster) && rosters.isEmpty() ? null : rosters);
    }

    private Set<Roster> of(McdataId group) {
        return byGroup.getOrDefault(group, Set.of());
    }
}
