package org.mcxplane.sip.registrar;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.mcxplane.media.cluster.Affiliations;
import org.mcxplane.media.cluster.Binding;
import org.mcxplane.media.cluster.Binding.ThroughCore;
import org.mcxplane.media.cluster.Bindings;
import org.mcxplane.media.node.MediaPlane;
import org.mcxplane.media.settings.Catalogue;
import org.mcxplane.media.settings.Settings;
import org.mcxplane.media.spi.Directory;
import org.mcxplane.media.spi.PublicIdentity;
import org.mcxplane.protocols.documents.UserProfile;
import org.mcxplane.protocols.mcdata.McdataId;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Binds users and unbinds them, by whichever request they ask for it. */
final class Logons {
    private static final Logger LOG = LoggerFactory.getLogger(Logons.class);

    private final Bindings bindings;
    private final Affiliations affiliations;
    private final Directory directory;
    private final Publications publications;
    private final Settings settings;

    Logons(MediaPlane plane, Publications publications) {
        this.publications = publications;
        bindings = plane.cluster().bindings();
        affiliations = plane.cluster().affiliations();
        directory = plane.directory();
        settings = plane.settings();
    }

    /**
     * A user's first binding brings its implicit affiliations (TS 24.282 8.3.2.15); a further one leaves what the user
     * has chosen since. An identity has one user at a time.
     *
     * @param change gives the latest first, since the last are dropped if there are too many
     * @return the user's new bindings
     */
    List<Binding> bind(UserProfile user, PublicIdentity identity, UnaryOperator<List<Binding>> change) {
        if (userOf(identity).filter(other -> !other.equals(user.id())).isPresent()) {
            update(identity, binding -> Optional.empty());
        }
        if (bindings.of(user.id()).isEmpty()) {
            publications.forget(user.id());
            affiliations.replace(user.id(), user.implicitAffiliations());
        }
        return bindings.update(
                user.id(),
                old -> change.apply(old).stream()
                        .limit(settings.get(Catalogue.REGISTRAR_MAX_CONTACTS))
                        .toList());
    }

    /** A client that names itself takes the place of one that did not, which is most likely the same. */
    List<Binding> bind(UserProfile user, ThroughCore client) {
        ThroughCore unnamed = new ThroughCore(client.identity(), "", client.expires());
        return bind(
                user,
                client.identity(),
                old -> Stream.concat(
                                Stream.of(client),
                                old.stream()
                                        .filter(other -> !client.isSameClient(other) && !unnamed.isSameClient(other)))
                        .toList());
    }

    List<Binding> bindingsOf(McdataId user) {
        return bindings.of(user);
    }

    Optional<McdataId> userOf(PublicIdentity identity) {
        return bindings.userOf(identity);
    }

    /** The client that has registered an identity last. */
    Optional<Binding> latestOf(McdataId user, PublicIdentity identity) {
        return bindings.of(user).stream()
                .filter(binding -> binding.identity().equals(identity))
                .findFirst();
    }

    /** The clients that are bound to an identity through the core. */
    List<ThroughCore> clientsOf(PublicIdentity identity) {
        return userOf(identity).stream()
                .flatMap(user -> Binding.only(ThroughCore.class, bindings.of(user)).stream())
                .filter(client -> client.identity().equals(identity))
                .toList();
    }

    /** Changes or removes each binding of one identity, whoever its user is. */
    void update(PublicIdentity identity, Function<Binding, Optional<Binding>> change) {
        userOf(identity)
                .ifPresent(user -> bindings.update(
                        user,
                        all -> all.stream()
                                .flatMap(each -> each.identity().equals(identity)
                                        ? change.apply(each).stream()
                                        : Stream.of(each))
                                .toList()));
    }

    /** Logs off those whom the directory no longer has. */
    void review() {
        for (McdataId user : bindings.usersInOurCare()) {
            if (directory.profile(user).isEmpty()) {
                LOG.info("{} is logged off, since the directory no longer has it", user);
                bindings.update(user, all -> List.of());
            }
        }
    }
}
