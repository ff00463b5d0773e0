package org.mcxplane.protocols.tls;

import java.nio.file.Path;
import java.util.Optional;

/**
 * The PEM files of one TLS endpoint.
 *
 * @param certificate its own, followed by any intermediate ones; empty for a client that never listens
 * @param key the certificate's private key, in unencrypted PKCS #8
 * @param authorities those that it trusts; empty to trust only fingerprints
 */
public record TlsFiles(Optional<Path> certificate, Optional<Path> key, Optional<Path> authorities) {
    public TlsFiles {
        if (certificate.isPresent() != key.isPresent()) {
            throw new IllegalArgumentException("a TLS certificate and its key must be given together");
        }
    }
}
