package org.mcxplane.sip.routing;

import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads where a request has been (RFC 3261 20.42). */
final class Vias {
    private static final Pattern SENT_BY =
            Pattern.compile("(?i)\\s*SIP\\s*/\\s*2\\.0\\s*/\\s*\\w+\\s+(\\[[^]]*]|[^\\s:;]+)");
    private static final Pattern RECEIVED = Pattern.compile("(?i);\\s*received\\s*=\\s*([^\\s;]*)");

    private static final Pattern ADDRESS = Pattern.compile("\\[.*]|[0-9.]+");

    private Vias() {}

    /** Every address that may be the sender's, of each hop in a header's value; else its name, else empty text. */
    static Stream<String> senders(String value) {
        return Arrays.stream(value.split(",", -1)).flatMap(Vias::sender);
    }

    /**
     * A sender may have written a {@code received} parameter itself, and its receiver adds none if sent-by is the true
     * address (RFC 3261 18.2.1). So all of them count.
     */
    private static Stream<String> sender(String via) {
        List<String> seen =
                RECEIVED.matcher(via).results().map(found -> found.group(1)).toList();
        Matcher sentBy = SENT_BY.matcher(via);
        String named = sentBy.lookingAt() ? sentBy.group(1) : "";
        return seen.isEmpty() || ADDRESS.matcher(named).matches()
                ? Stream.concat(Stream.of(named), seen.stream())
                : seen.stream();
    }
}
