package org.mcxplane.media.identity;

import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.JWKSelector;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.source.JWKSource;
import com.nimbusds.jose.proc.SecurityContext;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.text.ParseException;
import java.util.List;
import org.mcxplane.protocols.text.MarkedText;
import org.mcxplane.protocols.text.Printable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The public keys in a JWK set file (RFC 7517). It is read for each token, so that keys change without a restart. */
final class KeyFile implements JWKSource<SecurityContext> {
    private static final Logger LOG = LoggerFactory.getLogger(KeyFile.class);

    private final Path file;
    private volatile JWKSet keys;

    KeyFile(Path file) throws IOException {
        this.file = file;
        keys = read(file);
    }

    private static JWKSet read(Path file) throws IOException {
        try {
            JWKSet keys =
                    JWKSet.parse(MarkedText.decode(Files.readAllBytes(file))).toPublicJWKSet();
            if (keys.isEmpty()) {
                throw new IOException(file + " holds no public key");
            }
            return keys;
        } catch (NoSuchFileException e) {
            throw new IOException(file + ": no such file", e);
        } catch (ParseException | RuntimeException e) {
            // Nimbus lets a JSON null through as a NullPointerException.
            throw new IOException(file + " is not a JWK set: " + Printable.line(String.valueOf(e.getMessage())), e);
        }
    }

    @Override
    public List<JWK> get(JWKSelector selector, SecurityContext context) {
        try {
            keys = read(file);
        } catch (IOException e) {
            LOG.warn("The keys that were read last stay in force: {}", e.getMessage());
        }
        return selector.select(keys);
    }
}
