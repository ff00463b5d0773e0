package org.mcxplane.protocols.mcdata;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.mcxplane.protocols.text.Printable;

/**
 * The MCData ID of a user or a group: a URI. Scheme and host are held in lower case, so that equal IDs are equal.
 *
 * @param uri such as {@code sip:alice@mcx.example}; it never holds white space, control characters, quotes or angle
 *     brackets, so it is safe in a header or a log line
 */
public record McdataId(String uri) {
    private static final int MAX_LENGTH = 1024;
    private static final Pattern URI = Pattern.compile("([A-Za-z][A-Za-z0-9+.-]*):([^\\p{C}\\p{Z}<>\"\\\\]+)");

    /** @throws IllegalArgumentException if the text is not a URI */
    public McdataId {
        Matcher parts = URI.matcher(uri.strip());
        if (uri.length() > MAX_LENGTH || !parts.matches()) {
            throw new IllegalArgumentException(
                    Printable.quoted(uri) + " is not an MCData ID: expected a URI such as sip:alice@mcx.example");
        }
        String rest = parts.group(2);
        int host = rest.contains("@") ? rest.lastIndexOf('@') : rest.length();
        uri = parts.group(1).toLowerCase(Locale.ROOT)
                + ':'
                + rest.substring(0, host)
                + rest.substring(host).toLowerCase(Locale.ROOT);
    }

    @Override
    public String toString() {
        return uri;
    }
}
