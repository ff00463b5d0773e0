package org.mcxplane.media.distribution;

import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;
import org.mcxplane.protocols.documents.Permission;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.msrp.MsrpUri;

/**
 * Who takes part in a communication, and what this node is to it.
 *
 * @param recipients exactly one at a participating function, where the other leg is the controlling function's
 * @param group empty for one-to-one
 * @param file what the INVITE said of the file; empty for short data
 * @param identity at a terminating function, the controlling function's session identity. Communications that have the
 *     same one carry the same messages, which go on a bearer once
 */
public record Plan(
        Role role,
        Service service,
        Party originator,
        List<Party> recipients,
        Optional<McdataId> group,
        Optional<OfferedFile> file,
        Quota quota,
        Optional<String> identity) {
    public Plan {
        recipients = List.copyOf(recipients);
        if (file.isPresent() != (service == Service.FILE_DISTRIBUTION)) {
            throw new IllegalArgumentException("a plan describes a file if, and only if, it is for file distribution");
        }
        if (role != Role.CONTROLLING && recipients.size() != 1) {
            throw new IllegalArgumentException(
                    "a participating function joins two legs, not " + (1 + recipients.size()));
        }
    }

    /** The service, as an operator reads it. */
    public static String kindOf(Service service) {
        return service.name()
                .toLowerCase(Locale.ROOT)
                .replace('_', ' ')
                .replace("sds", "SDS")
                .replace("ip ", "IP ")
                .intern();
    }

    /** The group, or the one recipient. */
    McdataId target() {
        return group.orElseGet(() -> recipients.get(0).user());
    }

    /** The function that this node plays (TS 24.582 5.1.1). */
    public enum Role {
        /** Also for those legs whose participating function is this same node. */
        CONTROLLING,
        /** The originator is a client, and the recipient is the controlling function. */
        ORIGINATING,
        /** The originator is the controlling function, and the recipient is a client. */
        TERMINATING
    }

    /**
     * One leg's place.
     *
     * @param user on a leg to the controlling function, whom it stands for: the calling user, or the target
     * @param permission what the leg may send to the others. It is not read for a recipient of a standalone SDS or a
     *     file, who may send nothing
     * @param localUri ours on that leg, from {@link Distribution#newUri}
     */
    public record Party(McdataId user, Permission permission, MsrpUri localUri, LegProtection protection) {
        public Party(McdataId user, Permission permission, MsrpUri localUri) {
            this(user, permission, localUri, LegProtection.NONE);
        }
    }

    /**
     * A file as the INVITE offers it.
     *
     * @param size from the file selector, less what a range leaves out. More octets than that are refused, since
     *     permissions were judged by the selector
     */
    public record OfferedFile(MessageIds ids, OptionalLong size, boolean completionRequested) {}

    /**
     * When the server ends the communication (TS 24.282 13.2.3). What it has acknowledged by then is still delivered.
     *
     * @param time from the opening
     * @param octets of all senders' bodies together
     */
    public record Quota(Optional<Duration> time, OptionalLong octets) {
        public static final Quota NONE = new Quota(Optional.empty(), OptionalLong.empty());
    }
}
