package org.mcxplane.ear.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.security.interfaces.RSAPublicKey;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import org.mcxplane.ear.peer.User;

/** Makes access tokens by RFC 7515 and RFC 7519 with the JDK alone, so that Nimbus reads what it did not write. */
public final class IdentityServer {
    public static final String ISSUER = "https://idms.example";
    public static final String AUDIENCE = "mcdata";

    private final KeyPair keys;

    public IdentityServer() {
        try {
            KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA");
            generator.initialize(2048);
            keys = generator.generateKeyPair();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    public String jwkSet() {
        byte[] modulus = ((RSAPublicKey) keys.getPublic()).getModulus().toByteArray();
        return "{\"keys\":[{\"kty\":\"RSA\",\"kid\":\"1\",\"e\":\"AQAB\",\"n\":\"%s\"}]}"
                .formatted(base64(Arrays.copyOfRange(modulus, 1, modulus.length)));
    }

    public String token(User user) {
        return sign(claims(user));
    }

    /** Those of a good token, as JSON. */
    public static String claims(User user) {
        return "{\"iss\":\"%s\",\"aud\":\"%s\",\"exp\":%s,\"mcdata_id\":\"%s\"}"
                .formatted(ISSUER, AUDIENCE, Instant.now().plusSeconds(3600).getEpochSecond(), user.id());
    }

    public String sign(String claims) {
        String signed = encode("{\"alg\":\"RS256\",\"kid\":\"1\"}", claims);
        try {
            Signature signature = Signature.getInstance("SHA256withRSA");
            signature.initSign(keys.getPrivate());
            signature.update(signed.getBytes(UTF_8));
            return signed + '.' + base64(signature.sign());
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    public static String unsigned(String claims) {
        return encode("{\"alg\":\"none\"}", claims) + '.';
    }

    private static String encode(String header, String claims) {
        return base64(header.getBytes(UTF_8)) + '.' + base64(claims.getBytes(UTF_8));
    }

    private static String base64(byte[] octets) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(octets);
    }
}
