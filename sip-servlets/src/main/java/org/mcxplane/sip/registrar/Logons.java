package org.mcxplane.sip.registrar;

import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.mcxplane.media.cluster.Binding;
import org.mcxplane.media.cluster.Cluster;
import org.mcxplane.media.node.MediaPlane;
import org.mcxplane.media.spi.Directory;
import org.mcxplane.media.spi.PublicIdentity;
import org.mcxplane.protocols.documents.UserProfile;
import org.mcxplane.protocols.mcdata.WarningCode;
import org.mcxplane.sip.message.Refusal;

/** Binds users and unbinds them, by whichever request they ask for it. */
final class Logons {
    private final Cluster cluster;
    private final Directory directory;

    Logons(MediaPlane plane) {
        cluster = plane.cluster();
        directory = plane.directory();
    }

    UserProfile authorise(PublicIdentity identity) throws Refusal {
        return directory
                .userOf(identity)
                .flatMap(directory::profile)
                .orElseThrow(() -> new Refusal(WarningCode.USER_UNKNOWN));
    }

    /**
     * A user's first binding brings its implicit affiliations (TS 24.282 8.3.2.15); a further one leaves what the user
     * has chosen since. An identity has one user at a time.
     *
     * @return the user's new bindings
     */
    List<Binding> bind(UserProfile user, PublicIdentity identity, UnaryOperator<List<Binding>> change) {
        if (cluster.bindings()
                .userOf(identity)
                .filter(other -> !other.equals(user.id()))
                .isPresent()) {
            update(identity, binding -> List.of());
        }
        if (cluster.bindings().of(user.id()).isEmpty()) {
            cluster.affiliations().replace(user.id(), user.implicitAffiliations());
        }
        return cluster.bindings().update(user.id(), change);
    }

    /** Changes the bindings of one identity, whoever its user is. */
    void update(PublicIdentity identity, UnaryOperator<List<Binding>> change) {
        cluster.bindings()
                .userOf(identity)
                .ifPresent(user -> cluster.bindings().update(user, all -> {
                    Map<Boolean, List<Binding>> own = all.stream()
                            .collect(Collectors.partitioningBy(
                                    binding -> binding.identity().equals(identity)));
                    return Stream.concat(
                                    change.apply(own.getOrDefault(true, List.of())).stream(),
                                    own.getOrDefault(false, List.of()).stream())
                            .toList();
                }));
    }
}
