package org.mcxplane.sip.registrar;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ScheduledExecutorService;
import java.util.stream.Stream;
import javax.servlet.sip.SipServletRequest;
import org.mcxplane.media.cluster.Binding;
import org.mcxplane.media.cluster.Cluster;
import org.mcxplane.protocols.logon.AffiliationStatus;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.sip.dialog.Mailbox;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells each user who subscribes which groups it is affiliated to (TS 24.282 8.3.2.4, 8.3.2.5). */
final class Subscriptions {
    private static final Logger LOG = LoggerFactory.getLogger(Subscriptions.class);

    /** A further one ends the oldest, which most likely belongs to a client that is gone. */
    private static final int MAX_PER_USER = 16;

    private final Cluster cluster;
    private final Membership membership;
    private final Publications publications;
    private final Mailbox mailbox;

    /** For the steps of {@link #mailbox} only. */
    private final Map<McdataId, List<Subscription>> byUser = new HashMap<>();

    Subscriptions(Cluster cluster, Membership membership, Publications publications, ScheduledExecutorService clock) {
        this.cluster = cluster;
        this.membership = membership;
        this.publications = publications;
        mailbox = new Mailbox(clock, fault -> LOG.error("A step of a subscription failed", fault));
        cluster.bindings().onChange(change -> mailbox.post(() -> review(change.user())));
    }

    void subscribe(SipServletRequest request, McdataId user) {
        mailbox.post(() -> {
            Subscription subscription = new Subscription(
                    request, mailbox, publicationId -> status(user, publicationId), ended -> forget(user, ended));
            byUser.computeIfAbsent(user, none -> new ArrayList<>()).add(subscription);
            subscription.take(request);
            if (of(user).size() > MAX_PER_USER) {
                of(user).get(0).end("rejected");
            }
        });
    }

    /** A PUBLISH is followed by a NOTIFY even if it changed nothing, since only that says what it came to. */
    void published(McdataId user, Optional<String> publicationId) {
        mailbox.post(() -> of(user).forEach(subscription -> subscription.tell(publicationId)));
    }

    void directoryChanged() {
        mailbox.post(() -> List.copyOf(byUser.keySet()).forEach(this::review));
    }

    private void review(McdataId user) {
        for (Subscription subscription : of(user)) {
            if (cluster.bindings().of(user).isEmpty()) {
                subscription.end("noresource");
            } else {
                subscription.tellIfChanged();
            }
        }
    }

    private List<Subscription> of(McdataId user) {
        return List.copyOf(byUser.getOrDefault(user, List.of()));
    }

    private void forget(McdataId user, Subscription ended) {
        byUser.computeIfPresent(user, (same, all) -> all.remove(ended) && all.isEmpty() ? null : all);
    }

    /** A client that has given no ID finds its groups under the user's. */
    private AffiliationStatus status(McdataId user, Optional<String> publicationId) {
        List<String> clientIds = Stream.concat(
                        Binding.only(
                                        Binding.ThroughCore.class,
                                        cluster.bindings().of(user))
                                .stream()
                                .map(Binding.ThroughCore::clientId),
                        publications.clientIdsOf(user).limit(MAX_PER_USER))
                .filter(id -> !id.isEmpty())
                .distinct()
                .toList();
        return new AffiliationStatus(
                user,
                clientIds.isEmpty() ? List.of(user.uri()) : clientIds,
                membership.openTo(user, cluster.affiliations().of(user)),
                publicationId);
    }
}
