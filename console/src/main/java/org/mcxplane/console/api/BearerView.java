package org.mcxplane.console.api;

import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.mcxplane.media.bearer.ActiveBearer;
import org.mcxplane.media.bearer.BearerCounter;
import org.mcxplane.media.bearer.BearerDefinition;
import org.mcxplane.media.bearer.BearerStatus;
import org.mcxplane.media.broadcast.MappingRecord;
import org.mcxplane.media.node.MediaPlane;
import org.mcxplane.protocols.documents.Digest;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.subchannel.Technology;

/** @param definition as it is written; empty if its file has never been valid */
record BearerView(String name, Map<String, String> definition, Status status) {
    private static final int LISTENERS_NAMED = 1000;

    record Status(BearerStatus.State state, Optional<String> fault, Optional<OnAir> onAir) {}

    /** @param id the TMGI or the MBS session ID */
    record OnAir(
            Technology technology,
            String id,
            long packets,
            long octets,
            long dropped,
            List<Mapped> mappings,
            int listenerCount,
            List<McdataId> listeners) {}

    record Mapped(McdataId group, String address, int port) {}

    static BearerView of(BearerStatus status, MediaPlane plane) {
        return new BearerView(
                status.name(),
                new TreeMap<>(status.definition().map(BearerDefinition::entries).orElse(Map.of())),
                new Status(status.state(), status.fault(), status.active().map(bearer -> onAir(bearer, plane))));
    }

    private static OnAir onAir(ActiveBearer bearer, MediaPlane plane) {
        Set<McdataId> listeners = bearer.services().stream()
                .flatMap(service -> plane.listening().listeners(service, bearer.name()).stream())
                .collect(Collectors.toSet());
        return new OnAir(
                bearer.technology(),
                bearer.id().toString(),
                bearer.counters().get(BearerCounter.PACKETS),
                bearer.counters().get(BearerCounter.SENT_BYTES),
                bearer.counters().get(BearerCounter.DROPPED),
                plane.broadcasting().mappings(bearer).stream()
                        .map(BearerView::mapped)
                        .toList(),
                listeners.size(),
                DirectoryView.sorted(listeners).stream().limit(LISTENERS_NAMED).toList());
    }

    private static Mapped mapped(MappingRecord mapping) {
        InetSocketAddress destination = mapping.subchannel().mediaDestination();
        return new Mapped(mapping.need().group(), destination.getHostString(), destination.getPort());
    }

    String version() {
        return Digest.of(definition.toString());
    }
}
