package org.mcxplane.protocols.msrp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.mcxplane.protocols.text.Printable;

/** A relay's WWW-Authenticate, and the Authorization that meets it (RFC 4976 9.1, RFC 2617 3.2.2). */
record DigestChallenge(String realm, String nonce, Optional<String> opaque) {
    private static final Pattern PARAMETER = Pattern.compile("([\\w-]+)\\s*=\\s*(?:\"([^\"]*)\"|([^\\s,]*))");

    /** @throws IllegalArgumentException if it is not an MD5 digest challenge */
    static DigestChallenge parse(String header) {
        Map<String, String> values = new HashMap<>();
        PARAMETER
                .matcher(header)
                .results()
                .forEach(each ->
                        values.put(each.group(1).toLowerCase(Locale.ROOT), each.group(each.group(2) != null ? 2 : 3)));
        String realm = values.get("realm");
        String nonce = values.get("nonce");
        if (realm == null
                || nonce == null
                || !values.getOrDefault("algorithm", "MD5").equalsIgnoreCase("MD5")) {
            throw new IllegalArgumentException(
                    "its challenge is " + Printable.quoted(header) + ", expected an MD5 digest");
        }
        return new DigestChallenge(realm, nonce, Optional.ofNullable(values.get("opaque")));
    }

    /** As header text, one character per octet. */
    String authorization(String method, String uri, String user, String password, String clientNonce) {
        String name = wire(user);
        String secret = md5(name + ':' + realm + ':' + wire(password));
        String response = md5(secret + ':' + nonce + ":00000001:" + clientNonce + ":auth:" + md5(method + ':' + uri));
        return "Digest username=\"" + name.replace("\\", "\\\\").replace("\"", "\\\"") + "\", realm=\"" + realm
                + "\", nonce=\"" + nonce
                + "\", uri=\"" + uri + "\", qop=auth, nc=00000001, cnonce=\"" + clientNonce + "\", response=\""
                + response + '"'
                + opaque.map(value -> ", opaque=\"" + value + '"').orElse("");
    }

    private static String wire(String text) {
        return new String(text.getBytes(UTF_8), ISO_8859_1);
    }

    private static String md5(String text) {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("MD5").digest(text.getBytes(ISO_8859_1)));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has MD5", e);
        }
    }
}
