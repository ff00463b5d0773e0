package org.mcxplane.media.distribution;

import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.mcxplane.protocols.documents.Permission;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mcdata.Service;

/**
 * Who takes part in a communication.
 *
 * @param group empty for one-to-one
 * @param file what the INVITE said of the file; empty for short data
 */
public record Plan(
        Service service,
        Party originator,
        List<Party> recipients,
        Optional<McdataId> group,
        Optional<OfferedFile> file) {
    public Plan {
        recipients = List.copyOf(recipients);
        if (file.isPresent() != (service == Service.FILE_DISTRIBUTION)) {
            throw new IllegalArgumentException("a plan describes a file if, and only if, it is for file distribution");
        }
    }

    /**
     * One user's place.
     *
     * @param permission what the user may send to the others. It is not read for a recipient of a standalone SDS or a
     *     file, who may send nothing
     */
    public record Party(McdataId user, Permission permission) {}

    /**
     * A file as the INVITE offers it.
     *
     * @param size from the file selector. More octets than that are refused, since permissions were judged by it
     */
    public record OfferedFile(MessageIds ids, OptionalLong size) {}
}
