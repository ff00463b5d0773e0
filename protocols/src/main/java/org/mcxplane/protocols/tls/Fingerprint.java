package org.mcxplane.protocols.tls;

import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.cert.X509Certificate;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.mcxplane.protocols.text.Printable;

/**
 * The value of {@code a=fingerprint} (RFC 8122 5).
 *
 * @param hashFunction in lower case, such as {@code sha-256}
 * @param digest upper-case hex pairs between colons
 */
public record Fingerprint(String hashFunction, String digest) {
    private static final Set<String> HASH_FUNCTIONS = Set.of("sha-1", "sha-224", "sha-256", "sha-384", "sha-512");
    private static final Pattern DIGEST = Pattern.compile("[0-9A-F]{2}(:[0-9A-F]{2}){19,63}");

    public Fingerprint {
        hashFunction = hashFunction.toLowerCase(Locale.ROOT);
        digest = digest.toUpperCase(Locale.ROOT);
        if (!HASH_FUNCTIONS.contains(hashFunction) || !DIGEST.matcher(digest).matches()) {
            throw new IllegalArgumentException(Printable.quoted(hashFunction + " " + digest)
                    + " is not a fingerprint: expected sha-256 AB:CD:...");
        }
    }

    /** @throws IllegalArgumentException if the text is no fingerprint, or uses MD5 or an unknown hash function */
    public static Fingerprint parse(String text) {
        String[] parts = text.strip().split("\\s+", 2);
        return new Fingerprint(parts[0], parts.length > 1 ? parts[1] : "");
    }

    static Fingerprint of(String hashFunction, X509Certificate certificate) throws GeneralSecurityException {
        byte[] digest = MessageDigest.getInstance(hashFunction).digest(certificate.getEncoded());
        return new Fingerprint(hashFunction, HexFormat.ofDelimiter(":").formatHex(digest));
    }

    @Override
    public String toString() {
        return hashFunction + " " + digest;
    }
}
