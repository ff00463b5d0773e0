package org.mcxplane.media.distribution;

import java.util.Optional;
import java.util.UUID;
import org.mcxplane.protocols.mcdata.FdSignalling;
import org.mcxplane.protocols.mcdata.IdentifiedMessage;
import org.mcxplane.protocols.mcdata.McdataMessage;

/** What a disposition notification repeats of the message that it is about (TS 24.282 15.1.5, 15.1.6). */
public record MessageIds(UUID conversationId, UUID messageId, Optional<Integer> applicationId) {
    /** Nil UUIDs, for a message whose signalling is absent or cannot be read. */
    public static final MessageIds UNKNOWN = new MessageIds(new UUID(0, 0), new UUID(0, 0), Optional.empty());

    /** Of an FD SIGNALLING PAYLOAD. A protected one is never opened. */
    public static MessageIds ofFile(McdataMessage signalling) {
        return signalling instanceof FdSignalling clear ? of(clear) : UNKNOWN;
    }

    public static MessageIds of(IdentifiedMessage message) {
        return new MessageIds(message.conversationId(), message.messageId(), message.applicationId());
    }
}
