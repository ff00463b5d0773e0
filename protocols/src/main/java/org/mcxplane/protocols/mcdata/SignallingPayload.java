package org.mcxplane.protocols.mcdata;

import java.util.Optional;
import java.util.UUID;

/** The signalling that goes with short data or a file. */
public abstract sealed class SignallingPayload extends IdentifiedMessage permits SdsSignalling, FdSignalling {
    SignallingPayload(MessageFields fields) {
        super(fields);
    }

    /** The Message ID of the message that this one answers (15.2.11). */
    public Optional<UUID> inReplyTo() {
        return fields.find(InformationElement.IN_REPLY_TO).map(MessageFields::uuid);
    }

    /** The User location (15.2.25), unread. */
    public Optional<Octets> userLocation() {
        return fields.find(InformationElement.USER_LOCATION);
    }

    /** The Application metadata container (15.2.28). */
    public Optional<String> applicationMetadata() {
        return fields.findText(InformationElement.APPLICATION_METADATA);
    }
}
