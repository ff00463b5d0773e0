package org.mcxplane.sip.communication;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.mcxplane.media.distribution.Communication;
import org.mcxplane.media.distribution.Leg;
import org.mcxplane.protocols.documents.Group;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.sip.dialog.Mailbox;

/**
 * Keeps the legs of one group communication in step with who is a member and affiliated. Whoever no longer is, is
 * released; whoever comes during an SDS session is invited (TS 24.282 9.2.4.4.3). One who has hung up is left in peace
 * until it affiliates anew, or another client of it logs on.
 */
final class Roster {
    /** What the communication does about it, in a step of its mailbox. */
    interface Door {
        /** Empty if the session is ending. */
        Optional<Leg> admit(Audience.Recipient member);

        void dismiss(Leg leg, String cause);
    }

    private final Communications node;
    private final McdataId groupId;
    private final Service service;
    private final Mailbox mailbox;
    private final Door door;

    /** The latest leg of everyone who was let in and has not been put out since. For the mailbox's steps only. */
    private final Map<McdataId, Leg> legs = new HashMap<>();

    Roster(Communications node, Invitation invitation, Mailbox mailbox, Door door) {
        this.node = node;
        this.mailbox = mailbox;
        this.door = door;
        groupId = invitation.target();
        service = invitation.service();
    }

    /** The sender of a single message receives nothing, so it may finish. */
    void open(Communication communication) {
        communication.recipients().forEach(leg -> legs.put(leg.user(), leg));
        node.rosters.add(groupId, this);
        if (!service.isOneShot()) {
            legs.put(communication.originator().user(), communication.originator());
            // For what has changed since the INVITE was authorised.
            reviewAll();
        }
    }

    void close() {
        node.rosters.remove(groupId, this);
    }

    void arrived(McdataId user) {
        mailbox.post(() -> {
            legs.computeIfPresent(user, (same, leg) -> leg.isPresent() ? leg : null);
            review(user, group());
        });
    }

    void review(McdataId user) {
        mailbox.post(() -> review(user, group()));
    }

    void reviewAll() {
        mailbox.post(() -> {
            Optional<Group> group = group();
            Set<McdataId> users = new LinkedHashSet<>(legs.keySet());
            group.ifPresent(known -> users.addAll(known.members().keySet()));
            users.forEach(user -> review(user, group));
        });
    }

    private Optional<Group> group() {
        return node.authorisation.directory().group(groupId);
    }

    private void review(McdataId user, Optional<Group> group) {
        if (group.isEmpty() || !group.get().members().containsKey(user)) {
            dismiss(user, "it is no longer a member of the group");
        } else if (!node.authorisation.affiliations().isAffiliated(user, groupId)) {
            dismiss(user, "it is no longer affiliated to the group");
        } else if (!service.isOneShot() && !legs.containsKey(user)) {
            door.admit(node.authorisation.member(service, user, group.get())).ifPresent(leg -> legs.put(user, leg));
        }
    }

    private void dismiss(McdataId user, String cause) {
        Leg leg = legs.remove(user);
        if (leg != null && leg.isPresent()) {
            door.dismiss(leg, cause);
        }
    }
}
