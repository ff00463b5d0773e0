package org.mcxplane.protocols.sdp;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.mcxplane.protocols.mcdata.Octets;
import org.mcxplane.protocols.text.Printable;

/**
 * The hash of a file in a file selector (RFC 5547 6).
 *
 * @param algorithm as IANA names it, in lower case
 */
public record FileHash(String algorithm, Octets value) {

    public static final String SHA_256 = "sha-256";

    private static final Map<String, Integer> LENGTHS =
            Map.of("sha-1", 20, "sha-224", 28, SHA_256, 32, "sha-384", 48, "sha-512", 64);

    /** Reads {@code sha-1:72:24:…}, with or without the colons. Empty for an algorithm that we do not know. */
    static Optional<FileHash> parse(String selector) throws UnacceptableSdpException {
        String[] parts = selector.split(":", 2);
        String algorithm = parts[0].toLowerCase(Locale.ROOT).replaceFirst("^sha(?=\\d)", "sha-");
        Integer length = LENGTHS.get(algorithm);
        if (length == null) {
            return Optional.empty();
        }
        String hex = parts.length == 2 ? parts[1].replace(":", "") : "";
        if (hex.length() != 2 * length || !hex.chars().allMatch(HexFormat::isHexDigit)) {
            throw new UnacceptableSdpException(
                    "the file's hash " + Printable.quoted(selector) + " is not " + length + " octets in hex");
        }
        return Optional.of(new FileHash(algorithm, Octets.of(HexFormat.of().parseHex(hex))));
    }

    public static MessageDigest newDigest(String algorithm) {
        try {
            return MessageDigest.getInstance(algorithm);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalArgumentException("this Java has no hash " + algorithm, e);
        }
    }

    String selector() {
        return "hash:" + algorithm + ':'
                + HexFormat.ofDelimiter(":").withUpperCase().formatHex(value.toByteArray());
    }

    @Override
    public String toString() {
        return algorithm + ':' + value;
    }
}
