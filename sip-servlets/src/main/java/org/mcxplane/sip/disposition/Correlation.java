package org.mcxplane.sip.disposition;

import static javax.servlet.sip.SipServletResponse.SC_FORBIDDEN;
import static javax.servlet.sip.SipServletResponse.SC_NOT_IMPLEMENTED;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.mcxplane.media.distribution.MessageLedger;
import org.mcxplane.media.spi.Directory;
import org.mcxplane.protocols.documents.Group;
import org.mcxplane.protocols.mcdata.FdNotification;
import org.mcxplane.protocols.mcdata.IdentifiedMessage;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mcdata.McdataInfo;
import org.mcxplane.protocols.mcdata.McdataMessage;
import org.mcxplane.protocols.mcdata.ProtectedMessage;
import org.mcxplane.protocols.mcdata.SdsNotification;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.mcdata.WarningCode;
import org.mcxplane.protocols.sip.FeatureTags;
import org.mcxplane.protocols.sip.McdataBodies;
import org.mcxplane.sip.message.Refusal;

/** Decides whether a MESSAGE holds notifications about a message that its sender was sent (TS 24.282 12.2.3). */
record Correlation(Directory directory, MessageLedger ledger) {
    /** The message types of SDS NOTIFICATION and FD NOTIFICATION (TS 24.282 15.2.2). */
    private static final List<Integer> NOTIFICATION_TYPES = List.of(5, 6);

    /** @param serviceHeaders the values of the headers that may name the service */
    Notice check(McdataId notifier, List<String> serviceHeaders, McdataBodies bodies) throws Refusal {
        Service service = Stream.of(Service.STANDALONE_SDS, Service.FILE_DISTRIBUTION)
                .filter(named -> FeatureTags.namesIcsi(named, serviceHeaders))
                .findFirst()
                .orElseThrow(() -> new Refusal(SC_FORBIDDEN, "no header names the ICSI of SDS or FD"));
        if (bodies.signalling().isEmpty()) {
            throw new Refusal(WarningCode.BODIES_MISSING);
        }
        if (!bodies.signalling().stream().allMatch(Correlation::isNotification)) {
            throw new Refusal(
                    SC_NOT_IMPLEMENTED, "only notifications are taken by MESSAGE: send data over the media plane");
        }
        if (bodies.targets().size() != 1) {
            throw new Refusal(WarningCode.CALLED_PARTY_UNDETERMINED);
        }
        McdataId target = bodies.targets().get(0);
        Optional<McdataId> group = bodies.info().flatMap(McdataInfo::callingGroup);
        if (group.isPresent()) {
            requireMember(notifier, group.get());
        }
        for (McdataMessage message : bodies.signalling()) {
            // A protected one is never opened, so it goes on unchecked.
            if (message instanceof IdentifiedMessage notification) {
                group = correlate(notifier, target, notification);
            }
        }
        return new Notice(service, notifier, target, group, bodies.signalling());
    }

    private static boolean isNotification(McdataMessage message) {
        return message instanceof SdsNotification
                || message instanceof FdNotification
                || (message instanceof ProtectedMessage sealed && NOTIFICATION_TYPES.contains(sealed.messageType()));
    }

    /** The group that the message went to, if it went to one. */
    private Optional<McdataId> correlate(McdataId notifier, McdataId sender, IdentifiedMessage notification)
            throws Refusal {
        MessageLedger.Entry entry = ledger.find(sender, notification.conversationId(), notification.messageId())
                .filter(found ->
                        (found.service() == Service.FILE_DISTRIBUTION) == (notification instanceof FdNotification))
                .filter(found -> found.toGroup() || found.target().equals(notifier))
                .orElseThrow(() -> new Refusal(WarningCode.NOTIFICATION_UNCORRELATED));
        if (entry.toGroup()) {
            requireMember(notifier, entry.target());
        }
        // The sender believes IE 51, so nobody may speak for another in it.
        if (notification.sender().filter(named -> !named.equals(notifier)).isPresent()) {
            throw new Refusal(SC_FORBIDDEN, "the notification names another user than " + notifier);
        }
        return Optional.of(entry.target()).filter(any -> entry.toGroup());
    }

    private void requireMember(McdataId user, McdataId groupId) throws Refusal {
        Group group = directory.group(groupId).orElseThrow(() -> new Refusal(WarningCode.GROUP_UNKNOWN));
        if (!group.members().containsKey(user)) {
            throw new Refusal(WarningCode.NOT_GROUP_MEMBER);
        }
    }
}
