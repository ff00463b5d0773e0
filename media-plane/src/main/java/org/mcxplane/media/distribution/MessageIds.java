package org.mcxplane.media.distribution;

import java.util.Optional;
import java.util.UUID;
import org.mcxplane.protocols.mcdata.IdentifiedMessage;

/** What a disposition notification repeats of the message that it is about (TS 24.282 15.1.5, 15.1.6). */
public record MessageIds(UUID conversationId, UUID messageId, Optional<Integer> applicationId) {
    /** Nil UUIDs, for a message whose signalling is absent or cannot be read. */
    public static final MessageIds UNKNOWN = new MessageIds(new UUID(0, 0), new UUID(0, 0), Optional.empty());

    public static MessageIds of(IdentifiedMessage message) {
        return new MessageIds(message.conversationId(), message.messageId(), message.applicationId());
    }
}
