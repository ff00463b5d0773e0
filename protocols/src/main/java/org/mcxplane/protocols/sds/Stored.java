package org.mcxplane.protocols.sds;

import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.msrp.Status;

/**
 * The recipients for whom a file is only stored, as the comment of its success REPORT names them: {@code stored for
 * later delivery to <sip:bob@mcx.example>}. MSRP has no field for this, and other senders see an ordinary success.
 */
public record Stored(List<McdataId> recipients) {
    private static final String PREFIX = "stored for later delivery to";
    private static final Pattern NAME = Pattern.compile("<([^>]+)>");

    public Stored {
        recipients = List.copyOf(recipients);
    }

    /** It names as many as a comment holds. */
    public Status status() {
        return new Status(
                Status.OK.code(),
                recipients.stream().map(id -> " <" + id + '>').collect(Collectors.joining("", PREFIX, "")));
    }

    /** Empty for an ordinary success. */
    public static Optional<Stored> parse(Status success) {
        try {
            return Optional.of(success.comment())
                    .filter(comment -> comment.startsWith(PREFIX))
                    .map(comment -> new Stored(NAME.matcher(comment)
                            .results()
                            .map(name -> new McdataId(name.group(1)))
                            .toList()));
        } catch (IllegalArgumentException notAnId) {
            return Optional.empty();
        }
    }
}
