package org.mcxplane.ear.peer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A MIME body of SIP or MSRP, or one part of it. A part marked base64 is encoded when it is put into a multipart. */
public record Body(String type, byte[] octets, boolean base64) {
    private static final Pattern BOUNDARY = Pattern.compile("(?i)boundary=\"?([^\";]+)");

    public Body(String type, byte[] octets) {
        this(type, octets, false);
    }

    public Body(String type, String text) {
        this(type, text.getBytes(UTF_8));
    }

    /** RFC 2046 5.1. */
    public static Body multipart(Body... parts) {
        String boundary = "b" + Wire.token();
        List<Object> pieces = new ArrayList<>();
        for (Body part : parts) {
            pieces.add("--" + boundary + "\r\nContent-Type: " + part.type + "\r\n");
            pieces.add(part.base64 ? "Content-Transfer-Encoding: base64\r\n\r\n" : "\r\n");
            pieces.add(part.base64 ? Base64.getMimeEncoder().encode(part.octets) : part.octets);
            pieces.add("\r\n");
        }
        pieces.add("--" + boundary + "--\r\n");
        return new Body("multipart/mixed;boundary=" + boundary, Octets.of(pieces.toArray()));
    }

    public Body inBase64() {
        return new Body(type, octets, true);
    }

    public String text() {
        return new String(octets, UTF_8);
    }

    /** The decoded parts of a multipart; any other body is its own only part. */
    public List<Body> parts() {
        Matcher boundary = BOUNDARY.matcher(type);
        if (!boundary.find()) {
            return List.of(this);
        }
        String whole = "\r\n" + new String(octets, ISO_8859_1);
        String[] pieces = whole.split(Pattern.quote("\r\n--" + boundary.group(1)), -1);
        if (!pieces[pieces.length - 1].startsWith("--")) {
            throw new AssertionError("the multipart has no final boundary: " + whole);
        }
        List<Body> parts = new ArrayList<>();
        for (int i = 1; i < pieces.length - 1; i++) {
            String[] headAndContent = pieces[i].split("\r\n\r\n", 2);
            Headers headers = new Headers();
            headAndContent[0].lines().skip(1).forEach(headers::addLine);
            byte[] content = headAndContent[1].getBytes(ISO_8859_1);
            boolean encoded = "base64".equalsIgnoreCase(headers.first("Content-Transfer-Encoding"));
            parts.add(new Body(
                    headers.first("Content-Type"),
                    encoded ? Base64.getMimeDecoder().decode(content) : content));
        }
        return parts;
    }

    /** The one part of this media type. */
    public Body part(String mediaType) {
        List<Body> found = parts().stream()
                .filter(part -> part.type.split(";")[0].strip().equalsIgnoreCase(mediaType))
                .toList();
        if (found.size() != 1) {
            throw new AssertionError("expected one part of type " + mediaType + " among " + parts());
        }
        return found.get(0);
    }

    @Override
    public String toString() {
        return type + " of " + octets.length + " octets";
    }
}
