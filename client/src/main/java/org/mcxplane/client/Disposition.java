package org.mcxplane.client;

import java.time.Instant;
import java.util.Optional;
import java.util.UUID;
import org.mcxplane.protocols.mcdata.FdNotification;
import org.mcxplane.protocols.mcdata.IdentifiedMessage;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mcdata.SdsNotification;

/** A notification about a message or a file that this user sent, from one of its recipients. */
public record Disposition(Kind kind, UUID conversationId, UUID messageId, Optional<McdataId> recipient, Instant time) {
    /** The notification types of TS 24.282 15.2.5, for short data, and of 15.2.6, for files. */
    public enum Kind {
        UNDELIVERED,
        DELIVERED,
        READ,
        DELIVERED_AND_READ,
        /** The system keeps the recipient's notifications back. It says nothing of delivery. */
        PREVENTED_BY_SYSTEM,
        ACCEPTED,
        REJECTED,
        COMPLETED,
        DEFERRED
    }

    /** Empty if the message is no notification. */
    static Optional<Disposition> of(IdentifiedMessage message, Optional<McdataId> notifier) {
        Enum<?> type;
        if (message instanceof SdsNotification sds) {
            type = sds.type();
        } else if (message instanceof FdNotification file) {
            type = file.type();
        } else {
            return Optional.empty();
        }
        return Optional.of(new Disposition(
                Kind.valueOf(type.name()),
                message.conversationId(),
                message.messageId(),
                message.sender().or(() -> notifier),
                message.time()));
    }

    Optional<Loss> loss() {
        return switch (kind) {
            case UNDELIVERED -> Optional.of(new Loss(messageId, recipient, "the message did not arrive"));
            case REJECTED -> Optional.of(new Loss(messageId, recipient, "the file was declined, or did not arrive"));
            default -> Optional.empty();
        };
    }
}
