package org.mcxplane.protocols.msrp;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The URIs of a To-Path, a From-Path or an {@code a=path}: the nearest hop first, the endpoint last. */
public record MsrpPath(List<MsrpUri> uris) {
    private static final Pattern SPACE = Pattern.compile("[ \t]+");

    public MsrpPath {
        uris = List.copyOf(uris);
        if (uris.isEmpty()) {
            throw new IllegalArgumentException("an MSRP path needs at least one URI");
        }
    }

    public static MsrpPath of(MsrpUri endpoint) {
        return new MsrpPath(List.of(endpoint));
    }

    /** @throws IllegalArgumentException if the text is not a list of MSRP URIs */
    public static MsrpPath parse(String text) {
        return new MsrpPath(
                SPACE.splitAsStream(text.strip()).map(MsrpUri::parse).toList());
    }

    public MsrpPath followedBy(MsrpPath rest) {
        return new MsrpPath(Stream.concat(uris.stream(), rest.uris.stream()).toList());
    }

    /** Whether a relay comes before the endpoint. A 200 from a relay does not show that the endpoint has anything. */
    public boolean hasRelay() {
        return uris.size() > 1;
    }

    /** Where the connection goes. */
    public MsrpUri nextHop() {
        return uris.get(0);
    }

    @Override
    public String toString() {
        return uris.stream().map(MsrpUri::toString).collect(Collectors.joining(" "));
    }
}
