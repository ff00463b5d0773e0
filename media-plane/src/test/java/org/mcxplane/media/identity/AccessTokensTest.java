package org.mcxplane.media.identity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSObject;
import com.nimbusds.jose.JWSSigner;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.ECDSASigner;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.ECKey;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.gen.ECKeyGenerator;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mcxplane.media.settings.Settings;

class AccessTokensTest {
    private static final String ALICE = "sip:alice@mcx.example";
    private static final String CLAIMS = "{\"exp\":9000000000,\"mcdata_id\":\"" + ALICE + "\"}";

    @TempDir
    Path home;

    private Path file;
    private ECKey key;

    @BeforeEach
    void writeKeys() throws Exception {
        key = new ECKeyGenerator(Curve.P_256).generate();
        file = Files.writeString(home.resolve("keys.json"), new JWKSet(key).toString());
    }

    private AccessTokens tokens(String issuer) throws IOException {
        Map<String, String> settings = Map.of(
                "mcx.home",
                home.toString(),
                "mcx.token.keys",
                "keys.json",
                "mcx.token.issuer",
                issuer,
                "mcx.token.audience",
                "any");
        return AccessTokens.of(Settings.of(settings, Map.of())).orElseThrow();
    }

    private static String sign(JWSAlgorithm algorithm, JWSSigner signer, String claims) throws JOSEException {
        JWSObject token = new JWSObject(new JWSHeader(algorithm), new Payload(claims));
        token.sign(signer);
        return token.serialize();
    }

    private static String sign(ECKey key, String claims) throws JOSEException {
        return sign(JWSAlgorithm.ES256, new ECDSASigner(key), claims);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void readsKeysAfterAByteOrderMark(String charset) throws Exception {
        Files.writeString(file, '\ufeff' + Files.readString(file) + "\r\n", Charset.forName(charset));
        assertThat(tokens("any").userOf(sign(key, CLAIMS))).hasToString(ALICE);
    }

    @Test
    void takesNewKeysAndKeepsThemOverAWrongFile() throws Exception {
        AccessTokens tokens = tokens("any");
        ECKey next = new ECKeyGenerator(Curve.P_256).generate();
        Files.writeString(file, new JWKSet(next).toString());
        assertThatThrownBy(() -> tokens.userOf(sign(key, CLAIMS))).hasMessageContaining("Invalid signature");
        Files.writeString(file, "{");
        assertThat(tokens.userOf(sign(next, CLAIMS))).hasToString(ALICE);
    }

    @Test
    void refusesAMacMadeWithThePublicKey() throws Exception {
        String token = sign(JWSAlgorithm.HS256, new MACSigner(key.toPublicKey().getEncoded()), CLAIMS);
        assertThatThrownBy(() -> tokens("any").userOf(token)).isInstanceOf(GeneralSecurityException.class);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{\"exp\":null,\"mcdata_id\":\"sip:a@b\"}",
                "{\"exp\":9000000000,\"mcdata_id\":7}",
                "{\"exp\":9000000000,\"mcdata_id\":\"no URI\"}",
                "no JSON"
            })
    void refusesClaimsOfTheWrongKind(String claims) {
        assertThatThrownBy(() -> tokens("any").userOf(sign(key, claims))).isInstanceOf(GeneralSecurityException.class);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "null", "[]", "{}", "{\"keys\":[]}", "{\"keys\":[null]}", "-----BEGIN PUBLIC KEY-----"})
    void namesAFileThatHoldsNoKeys(String content) throws IOException {
        Files.writeString(file, content);
        assertThatThrownBy(() -> tokens("any")).isInstanceOf(IOException.class).hasMessageStartingWith(file.toString());
    }

    @Test
    void keysNeedAnIssuer() {
        assertThatThrownBy(() -> tokens("none")).hasMessageContaining("token.keys needs token.issuer");
    }
}
