package org.mcxplane.protocols.sip;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.mcxplane.protocols.mcdata.WarningCode;
import org.mcxplane.protocols.text.Printable;

/**
 * The text of a Warning header with the code 399 (RFC 3261 20.43). In a refusal of TS 24.282 4.9 it starts with three
 * digits.
 *
 * @param text on one line and free of control characters, whatever was given
 */
public record WarningHeader(String text) {
    private static final int MAX_LENGTH = 400;
    private static final Pattern HEADER = Pattern.compile("\\s*\\d{3}\\s+\\S+\\s+\"((?:[^\"\\\\]++|\\\\.)*+)\"");
    private static final Pattern CODE = Pattern.compile("(\\d{3})(?!\\S)");

    public WarningHeader {
        text = Printable.line(text.length() > MAX_LENGTH ? text.substring(0, MAX_LENGTH) : text);
    }

    public static WarningHeader of(WarningCode warning) {
        return new WarningHeader(warning.code() + " " + warning.text());
    }

    /** The first warning in a header's value. Empty if it is malformed. */
    public static Optional<WarningHeader> parse(String value) {
        Matcher header = HEADER.matcher(value);
        return header.lookingAt()
                ? Optional.of(new WarningHeader(header.group(1).replaceAll("\\\\(.)", "$1")))
                : Optional.empty();
    }

    /** Empty if the text starts with no code that we know. */
    public Optional<WarningCode> code() {
        Matcher code = CODE.matcher(text);
        return code.lookingAt() ? WarningCode.of(Integer.parseInt(code.group(1))) : Optional.empty();
    }

    /**
     * The header's value. Quotes and backslashes in the text are replaced, since SIP stacks mishandle their escapes.
     *
     * @param agent the host name of whoever warns
     */
    public String value(String agent) {
        return "399 " + agent + " \"" + text.replace('"', '\'').replace('\\', '/') + '"';
    }
}
