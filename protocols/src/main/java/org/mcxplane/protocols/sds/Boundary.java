package org.mcxplane.protocols.sds;

import org.mcxplane.protocols.mcdata.MalformedMessageException;
import org.mcxplane.protocols.text.Printable;

/** Reads the boundary parameter of a Content-Type (RFC 2046 5.1.1). A pattern would take a twentieth of an SDS's time. */
final class Boundary {
    private static final String NAME = "boundary";
    /** The RFC allows 70. */
    private static final int MAX_LENGTH = 200;

    private Boundary() {}

    /** The first that is well-formed, without its quotes. */
    static String of(String contentType) throws MalformedMessageException {
        for (int at = contentType.indexOf(';'); at >= 0; at = contentType.indexOf(';', at + 1)) {
            int name = skipSpace(contentType, at + 1);
            if (contentType.regionMatches(true, name, NAME, 0, NAME.length())) {
                int equals = skipSpace(contentType, name + NAME.length());
                String value = contentType.startsWith("=", equals)
                        ? value(contentType, skipSpace(contentType, equals + 1))
                        : "";
                if (!value.isEmpty()) {
                    return value;
                }
            }
        }
        throw new MalformedMessageException("Content-Type " + Printable.quoted(contentType) + " names no boundary");
    }

    private static int skipSpace(String text, int from) {
        int at = from;
        while (at < text.length() && text.charAt(at) <= ' ') {
            at++;
        }
        return at;
    }

    /** Empty if there is none. */
    private static String value(String text, int from) {
        boolean quoted = text.startsWith("\"", from);
        int start = quoted ? from + 1 : from;
        int end = start;
        while (end < Math.min(text.length(), start + MAX_LENGTH) && belongs(text.charAt(end), quoted)) {
            end++;
        }
        return quoted && !text.startsWith("\"", end) ? "" : text.substring(start, end);
    }

    private static boolean belongs(char c, boolean quoted) {
        return c >= ' ' && c <= '~' && c != '"' && (quoted || (c != ' ' && c != ';'));
    }
}
