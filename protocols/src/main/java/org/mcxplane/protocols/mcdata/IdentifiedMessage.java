package org.mcxplane.protocols.mcdata;

import java.time.Instant;
import java.util.Arrays;
import java.util.Optional;
import java.util.UUID;

/** A message with a Conversation ID and a Message ID. In a notification they are those of the message reported on. */
public abstract sealed class IdentifiedMessage implements McdataMessage
        permits SignallingPayload, SdsNotification, FdNotification {
    final MessageFields fields;

    IdentifiedMessage(MessageFields fields) {
        this.fields = fields;
    }

    /** In whole seconds. */
    public Instant time() {
        return Instant.ofEpochSecond(fields.seconds());
    }

    public UUID conversationId() {
        return fields.conversationId();
    }

    public UUID messageId() {
        return fields.messageId();
    }

    /** 0 to 255. Present when the message is for an application and not for the user (15.2.7). */
    public Optional<Integer> applicationId() {
        return fields.findOctet(InformationElement.APPLICATION_ID);
    }

    /** The text or URI that names an application (15.2.24). */
    public Optional<ExtendedApplicationId> extendedApplicationId() {
        return fields.find(InformationElement.EXTENDED_APPLICATION_ID).flatMap(ExtendedApplicationId::read);
    }

    /** The Sender MCData user ID (15.2.15), as the sender wrote it. One that is not a URI counts as absent. */
    public Optional<McdataId> sender() {
        try {
            return fields.findText(InformationElement.SENDER).map(McdataId::new);
        } catch (IllegalArgumentException notAUri) {
            return Optional.empty();
        }
    }

    @Override
    public final boolean equals(Object other) {
        return other instanceof IdentifiedMessage that && Arrays.equals(encode(), that.encode());
    }

    @Override
    public final int hashCode() {
        return messageId().hashCode();
    }

    @Override
    public String toString() {
        return getClass().getSimpleName() + '[' + Octets.of(encode()) + ']';
    }
}
