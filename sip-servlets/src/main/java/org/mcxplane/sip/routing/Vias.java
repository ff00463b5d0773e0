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

    private Vias() {}

    /** The sender of each hop in a header's value: as its receiver saw it, else as it named itself, else empty text. */
    static Stream<String> senders(String value) {
        return Arrays.stream(value.split(",", -1)).flatMap(Vias::sender);
    }

    /** All of several {@code received} parameters, since a sender may have written one itself. */
    private static Stream<String> sender(String via) {
        List<String> seen =
                RECEIVED.matcher(via).results().map(found -> found.group(1)).toList();
        Matcher sentBy = SENT_BY.matcher(via);
        return seen.isEmpty() ? Stream.of(sentBy.lookingAt() ? sentBy.group(1) : "") : seen.stream();
    }
}
