package org.mcxplane.protocols.mcdata;

import java.util.Optional;
import org.mcxplane.protocols.xml.XmlElement;

/**
 * The mcdata-info body with which a client asks for service authorisation (TS 24.282 7.2.1, 7.2.2). It stands apart from
 * {@link McdataInfo}, so that no token is ever passed on or printed.
 *
 * @param clientId empty if the client gives none
 */
public record Credentials(Optional<String> accessToken, String clientId) {
    public static final Credentials NONE = new Credentials(Optional.empty(), "");

    private static final String ACCESS_TOKEN = "mcdata-access-token";

    /** Empty if they are encrypted. */
    public static Optional<Credentials> decode(byte[] octets) throws MalformedMessageException {
        return InfoDocument.read(
                octets,
                document -> document.isEncrypted(ACCESS_TOKEN) || document.isEncrypted(InfoDocument.CLIENT_ID)
                        ? Optional.empty()
                        : Optional.of(new Credentials(
                                document.value(ACCESS_TOKEN).map(XmlElement::text),
                                document.value(InfoDocument.CLIENT_ID)
                                        .map(XmlElement::text)
                                        .orElse(""))));
    }

    public byte[] encode() {
        return InfoDocument.write(accessToken
                        .map(token -> InfoDocument.wrapped(ACCESS_TOKEN, "mcdataString", token))
                        .orElse("")
                + InfoDocument.wrapped(InfoDocument.CLIENT_ID, "mcdataString", clientId));
    }

    @Override
    public String toString() {
        return "the credentials of client " + clientId;
    }
}
