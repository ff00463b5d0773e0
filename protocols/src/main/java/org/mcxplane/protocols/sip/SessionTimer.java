package org.mcxplane.protocols.sip;

import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.mcxplane.protocols.mcdata.MalformedMessageException;
import org.mcxplane.protocols.text.Printable;

/**
 * A Session-Expires header, and the times that follow from it (RFC 4028).
 *
 * @param refresher which party of the transaction that carries it refreshes; a request may leave it open
 */
public record SessionTimer(Duration interval, Optional<Refresher> refresher) {
    /** The interval that RFC 4028 4 recommends. */
    public static final Duration RECOMMENDED = Duration.ofMinutes(30);

    private static final Duration MAX_EXPIRY_MARGIN = Duration.ofSeconds(32);
    private static final Pattern SECONDS = Pattern.compile("\\s*0*([1-9]\\d{0,9})\\s*(;.*)?", Pattern.DOTALL);
    private static final Pattern REFRESHER = Pattern.compile("(?i);\\s*refresher\\s*=\\s*(uac|uas)\\b");

    /** A party of an INVITE or UPDATE transaction. */
    public enum Refresher {
        UAC,
        UAS
    }

    /** For a request that lets the other party choose the refresher. */
    public static SessionTimer of(Duration interval) {
        return new SessionTimer(interval, Optional.empty());
    }

    public static SessionTimer of(Duration interval, Refresher refresher) {
        return new SessionTimer(interval, Optional.of(refresher));
    }

    /** Reads the value of Session-Expires, or of Min-SE. Empty if the header is absent. */
    public static Optional<SessionTimer> parse(@Nullable String value) throws MalformedMessageException {
        if (value == null) {
            return Optional.empty();
        }
        Matcher seconds = SECONDS.matcher(value);
        if (!seconds.matches()) {
            throw new MalformedMessageException(
                    "the session interval " + Printable.quoted(value) + " is not a positive number of seconds");
        }
        Matcher refresher = REFRESHER.matcher(value);
        return Optional.of(new SessionTimer(
                Duration.ofSeconds(Long.parseLong(seconds.group(1))),
                refresher.find()
                        ? Optional.of(Refresher.valueOf(refresher.group(1).toUpperCase(Locale.ROOT)))
                        : Optional.empty()));
    }

    /**
     * The timer for the 2xx to a request (RFC 4028 9). The interval is ours, unless the request asks for a shorter one
     * or its Min-SE for a longer one. A caller without timers cannot refresh, so then we do.
     *
     * @param sessionExpires the request's header, if it has one; likewise {@code minSe}
     * @param supported whether the request has {@code timer} in Supported; if so the 2xx has {@code Require: timer}
     */
    public SessionTimer answer(@Nullable String sessionExpires, @Nullable String minSe, boolean supported)
            throws MalformedMessageException {
        Optional<SessionTimer> asked = parse(sessionExpires);
        Duration floor = parse(minSe).map(SessionTimer::interval).orElse(Duration.ZERO);
        Duration ours = floor.compareTo(interval) > 0 ? floor : interval;
        Duration agreed = asked.map(SessionTimer::interval)
                .filter(theirs -> theirs.compareTo(ours) < 0)
                .orElse(ours);
        Refresher chosen =
                asked.flatMap(SessionTimer::refresher).or(() -> refresher).orElse(Refresher.UAC);
        return of(agreed, supported ? chosen : Refresher.UAS);
    }

    /** Whether a request for this interval gets 422, with the minimum in Min-SE. */
    public boolean isShorterThan(Duration minimum) {
        return interval.compareTo(minimum) < 0;
    }

    /** Whether that party refreshes, for the timer of a 2xx. If that names nobody, the caller does (RFC 4028 7.2). */
    public boolean isRefreshedBy(Refresher party) {
        return refresher.orElse(Refresher.UAC) == party;
    }

    /** When the refresher sends its next refresh (RFC 4028 7.2). */
    public Duration refreshAfter() {
        return interval.dividedBy(2);
    }

    /** When BYE is due if no refresh has succeeded (RFC 4028 10). */
    public Duration expireAfter() {
        Duration third = interval.dividedBy(3);
        return interval.minus(third.compareTo(MAX_EXPIRY_MARGIN) < 0 ? third : MAX_EXPIRY_MARGIN);
    }

    /** The value of Session-Expires. */
    public String value() {
        return interval.toSeconds()
                + refresher
                        .map(party -> ";refresher=" + party.name().toLowerCase(Locale.ROOT))
                        .orElse("");
    }
}
