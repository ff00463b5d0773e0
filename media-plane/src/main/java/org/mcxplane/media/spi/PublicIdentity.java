package org.mcxplane.media.spi;

import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.text.Printable;

/**
 * A public user identity of the IMS: what a user registers, and what P-Asserted-Identity holds.
 *
 * @param uri such as {@code sip:alice@ims.example}, spelt by the rules of {@link McdataId}
 */
public record PublicIdentity(String uri) {
    /** @throws IllegalArgumentException if the text is not a URI */
    public PublicIdentity {
        try {
            uri = new McdataId(uri).uri();
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(
                    Printable.quoted(uri) + " is not a public identity: expected a URI such as sip:alice@ims.example",
                    e);
        }
    }

    @Override
    public String toString() {
        return uri;
    }
}
