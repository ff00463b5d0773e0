package org.mcxplane.protocols.sip;

import org.mcxplane.protocols.mcdata.MediaTypes;
import org.mcxplane.protocols.mcdata.Octets;

/**
 * A body, or one part of a multipart body.
 *
 * @param contentType the value of its Content-Type header, with any parameters
 */
public record MimeBody(String contentType, Octets content) {
    public static MimeBody of(String contentType, byte[] content) {
        return new MimeBody(contentType, Octets.of(content));
    }

    /** Type and subtype alone, in lower case. */
    public String mediaType() {
        return MediaTypes.of(contentType);
    }

    /** A copy of the content. */
    public byte[] bytes() {
        return content.toByteArray();
    }
}
