package org.mcxplane.media.identity;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.proc.BadJOSEException;
import com.nimbusds.jose.proc.DefaultJOSEObjectTypeVerifier;
import com.nimbusds.jose.proc.JWSVerificationKeySelector;
import com.nimbusds.jose.proc.SecurityContext;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import com.nimbusds.jwt.proc.DefaultJWTClaimsVerifier;
import com.nimbusds.jwt.proc.DefaultJWTProcessor;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.text.ParseException;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import org.mcxplane.media.settings.Catalogue;
import org.mcxplane.media.settings.Setting;
import org.mcxplane.media.settings.Settings;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.text.Printable;

/** Verifies access tokens: signed JWTs (RFC 7519) that name a user in {@code mcdata_id} (TS 33.180 B.2.2). */
public final class AccessTokens {
    private static final String USER = "mcdata_id";
    private static final String ANY = "any";

    private final DefaultJWTProcessor<SecurityContext> processor = new DefaultJWTProcessor<>();

    private AccessTokens(Path keys, Optional<String> issuer, Optional<String> audience) throws IOException {
        Set<JWSAlgorithm> algorithms = new HashSet<>(JWSAlgorithm.Family.RSA);
        algorithms.addAll(JWSAlgorithm.Family.EC);
        processor.setJWSKeySelector(new JWSVerificationKeySelector<>(algorithms, new KeyFile(keys)));
        // The second is of RFC 9068 2.1, and null stands for none.
        processor.setJWSTypeVerifier(
                new DefaultJOSEObjectTypeVerifier<>(JOSEObjectType.JWT, new JOSEObjectType("at+jwt"), null));
        JWTClaimsSet.Builder exact = new JWTClaimsSet.Builder();
        issuer.ifPresent(exact::issuer);
        processor.setJWTClaimsSetVerifier(
                new DefaultJWTClaimsVerifier<>(audience.orElse(null), exact.build(), Set.of("exp", USER)));
    }

    /**
     * Empty if no keys are configured.
     *
     * @throws IOException if the keys cannot be used, or a setting that must go with them is missing
     */
    public static Optional<AccessTokens> of(Settings settings) throws IOException {
        Optional<Path> keys = settings.get(Catalogue.TOKEN_KEYS).map(settings.get(Catalogue.HOME)::resolve);
        return keys.isEmpty()
                ? Optional.empty()
                : Optional.of(new AccessTokens(
                        keys.get(),
                        expected(settings, Catalogue.TOKEN_ISSUER),
                        expected(settings, Catalogue.TOKEN_AUDIENCE)));
    }

    private static Optional<String> expected(Settings settings, Setting<Optional<String>> setting) throws IOException {
        String value = settings.get(setting)
                .orElseThrow(() -> new IOException(Catalogue.TOKEN_KEYS.key() + " needs " + setting.key()
                        + ": give what the tokens hold, or " + ANY));
        return Optional.of(value).filter(text -> !text.equals(ANY));
    }

    /** @throws GeneralSecurityException with a cause that is safe to log, as it never holds the token */
    public McdataId userOf(String token) throws GeneralSecurityException {
        try {
            JWTClaimsSet claims = processor.process(SignedJWT.parse(token), null);
            if (claims.getExpirationTime() != null && claims.getClaim(USER) instanceof String user) {
                return new McdataId(user);
            }
            throw new GeneralSecurityException("the access token needs a time in exp and a text in " + USER);
        } catch (ParseException e) {
            throw new GeneralSecurityException("the access token is not a signed JWT");
        } catch (BadJOSEException | JOSEException | IllegalArgumentException e) {
            throw new GeneralSecurityException(
                    "the access token is not valid: " + Printable.line(String.valueOf(e.getMessage())));
        }
    }
}
