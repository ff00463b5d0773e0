package org.mcxplane.protocols.sdp;

import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/** The SDP that we send in one dialog. Its version changes with the description, and only with it (RFC 3264 8). */
final class OwnSdp {
    private final long sessionId = ThreadLocalRandom.current().nextLong(1, Integer.MAX_VALUE);
    private long version;
    private String origin = "";
    private String host = "";
    private List<String> sections = List.of();

    void describe(String nextHost, List<String> nextSections) {
        if (version == 0) {
            origin = nextHost;
        }
        if (!nextHost.equals(host) || !nextSections.equals(sections)) {
            host = nextHost;
            sections = nextSections;
            version++;
        }
    }

    private static String address(String host) {
        return (host.contains(":") ? "IN IP6 " : "IN IP4 ") + host;
    }

    String text() {
        return "v=0\r\no=- " + sessionId + ' ' + version + ' ' + address(origin) + "\r\ns=-\r\nc=" + address(host)
                + "\r\nt=0 0\r\n" + String.join("\r\n", sections) + "\r\n";
    }
}
