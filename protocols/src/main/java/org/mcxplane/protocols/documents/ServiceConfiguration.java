package org.mcxplane.protocols.documents;

import java.util.OptionalLong;

/**
 * The one-to-one limits of the MCData service configuration (TS 24.484 10.4). An empty limit is no limit.
 *
 * @param maxSdsOctets {@code max-data-size-sds-bytes}
 * @param maxFileOctets {@code max-data-size-fd-bytes}
 * @param maxAutoReceiveOctets {@code max-data-size-auto-recv-bytes}; if empty, no download is made mandatory
 */
public record ServiceConfiguration(
        OptionalLong maxSdsOctets, OptionalLong maxFileOctets, OptionalLong maxAutoReceiveOctets) {
    /** What holds without a document. */
    public static final ServiceConfiguration UNLIMITED =
            new ServiceConfiguration(OptionalLong.empty(), OptionalLong.empty(), OptionalLong.empty());
}
