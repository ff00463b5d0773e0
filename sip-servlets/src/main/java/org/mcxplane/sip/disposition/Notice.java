package org.mcxplane.sip.disposition;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.mcxplane.media.distribution.Loss;
import org.mcxplane.media.distribution.MessageIds;
import org.mcxplane.protocols.mcdata.FdNotification;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mcdata.McdataInfo;
import org.mcxplane.protocols.mcdata.McdataMessage;
import org.mcxplane.protocols.mcdata.SdsNotification;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.sip.McdataBodies;

/**
 * Notifications on their way to the sender of the message that they are about.
 *
 * @param from the recipient whom they speak for
 */
record Notice(
        Service service, McdataId from, McdataId to, Optional<McdataId> group, List<McdataMessage> notifications) {
    /** Our own use of the notifications: no specification says how a sender that has left learns of a loss. */
    static Notice of(Loss loss, Service service, Optional<McdataId> group, Instant now) {
        MessageIds ids = loss.ids();
        McdataMessage notification;
        if (service == Service.FILE_DISTRIBUTION) {
            FdNotification file = FdNotification.of(
                            FdNotification.Type.REJECTED, now, ids.conversationId(), ids.messageId())
                    .withSender(loss.recipient());
            notification = ids.applicationId().map(file::withApplicationId).orElse(file);
        } else {
            SdsNotification sds = SdsNotification.of(
                            SdsNotification.Type.UNDELIVERED, now, ids.conversationId(), ids.messageId())
                    .withSender(loss.recipient());
            notification = ids.applicationId().map(sds::withApplicationId).orElse(sds);
        }
        return new Notice(service, loss.recipient(), loss.sender(), group, List.of(notification));
    }

    /** TS 24.282 12.2.3. */
    McdataBodies bodies() {
        McdataInfo info = McdataInfo.EMPTY.withRequestUri(to).withCallingUser(from);
        return new McdataBodies(
                Optional.empty(),
                Optional.of(group.map(info::withCallingGroup).orElse(info)),
                List.of(),
                notifications);
    }
}
