package org.mcxplane.protocols.sds;

import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.msrp.Status;

/**
 * A recipient that a message did not reach, as the comment of a failure REPORT names it: {@code undelivered to
 * <sip:bob@mcx.example>: cause}. MSRP has no field for this, and other senders see an ordinary failure.
 */
public record Undelivered(McdataId recipient, String cause) {
    private static final Pattern COMMENT = Pattern.compile("undelivered to <([^>]+)>: (.*)");

    /** The codes that are about the message. Others, such as 481, would tell the sender that its own session is gone. */
    private static final Set<Integer> ABOUT_THE_MESSAGE =
            Set.of(Status.BAD_REQUEST, Status.FORBIDDEN, Status.STOP_SENDING, Status.UNSUPPORTED_MEDIA_TYPE);

    /** The status that tells the sender of a failure on the recipient's leg. One that a relay has worded stays. */
    public static Status status(McdataId recipient, Status failure) {
        if (parse(failure).filter(named -> named.recipient.equals(recipient)).isPresent()) {
            return passedOn(failure);
        }
        String cause = failure.comment().isEmpty() ? "MSRP status " + failure.code() : failure.comment();
        return passedOn(new Status(failure.code(), "undelivered to <" + recipient + ">: " + cause));
    }

    /** A failure on one leg, as it may be told on another. */
    public static Status passedOn(Status failure) {
        return ABOUT_THE_MESSAGE.contains(failure.code()) ? failure : new Status(Status.TIMEOUT, failure.comment());
    }

    /** Empty if the status names no recipient: then the message as a whole has failed. */
    public static Optional<Undelivered> parse(Status status) {
        Matcher parts = COMMENT.matcher(status.comment());
        try {
            return parts.matches()
                    ? Optional.of(new Undelivered(new McdataId(parts.group(1)), parts.group(2)))
                    : Optional.empty();
        } catch (IllegalArgumentException notAnId) {
            return Optional.empty();
        }
    }
}
