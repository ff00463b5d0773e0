package org.mcxplane.client;

import java.util.Optional;
import java.util.UUID;
import org.mcxplane.protocols.mcdata.McdataId;

/**
 * A message or a file that the server took did not reach a recipient.
 *
 * @param recipient empty if the server did not say who
 * @param cause one printable line
 */
public record Loss(UUID messageId, Optional<McdataId> recipient, String cause) {
    @Override
    public String toString() {
        return "undelivered" + recipient.map(id -> " to " + id).orElse("") + ": " + cause;
    }
}
