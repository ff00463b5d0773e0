package org.mcxplane.protocols.logon;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.Arrays;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.mcxplane.protocols.sip.MimeBody;

/** The client's own REGISTER, which a third-party REGISTER holds as {@code message/sip} (TS 24.229 5.4.1.7A). */
public final class EnclosedRequest {
    private static final Pattern END_OF_HEADERS = Pattern.compile("\r?\n\r?\n");
    private static final Pattern CONTENT_TYPE = Pattern.compile("(?im)^(?:content-type|c)[ \t]*:(.*)$");

    private EnclosedRequest() {}

    /** Its body. Empty if it has none, or if the part is something else, such as the enclosed response. */
    public static Optional<MimeBody> bodyOf(MimeBody part) {
        byte[] octets = part.bytes();
        String text = new String(octets, ISO_8859_1);
        Matcher end = END_OF_HEADERS.matcher(text);
        if (!part.mediaType().equals("message/sip")
                || !text.stripLeading().startsWith("REGISTER ")
                || !end.find(text.indexOf("REGISTER "))
                || end.end() == octets.length) {
            return Optional.empty();
        }
        Matcher type = CONTENT_TYPE.matcher(text.substring(0, end.start()).replaceAll("\r?\n[ \t]", " "));
        return type.find()
                ? Optional.of(MimeBody.of(type.group(1).strip(), Arrays.copyOfRange(octets, end.end(), octets.length)))
                : Optional.empty();
    }
}
