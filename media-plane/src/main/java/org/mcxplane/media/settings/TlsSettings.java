package org.mcxplane.media.settings;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.mcxplane.protocols.tls.Tls;
import org.mcxplane.protocols.tls.TlsFiles;

/**
 * What the TLS settings come to, taken together.
 *
 * @param use never {@link TlsUse#AUTO}
 */
public record TlsSettings(TlsUse use, TlsFiles files) {
    /** @throws IllegalArgumentException if they do not fit together */
    public static TlsSettings of(Settings settings) {
        Optional<Path> certificate = settings.optionalPath(Catalogue.TLS_CERTIFICATE);
        Optional<Path> key = settings.optionalPath(Catalogue.TLS_KEY);
        if (certificate.isPresent() != key.isPresent()) {
            throw new IllegalArgumentException("the settings tls.certificate and tls.key must be given together");
        }
        TlsUse use = settings.get(Catalogue.MSRP_TLS);
        if (use == TlsUse.AUTO) {
            use = settings.get(Catalogue.MSRP_HOST).isLoopbackAddress() ? TlsUse.OPTIONAL : TlsUse.REQUIRED;
        }
        if (use != TlsUse.OPTIONAL && certificate.isEmpty()) {
            String why = settings.isDefault(Catalogue.MSRP_TLS) ? "msrp.host is not on loopback" : "msrp.tls says so";
            throw new IllegalArgumentException("MSRP needs TLS, since " + why
                    + ": set tls.certificate and tls.key, or allow plain TCP with msrp.tls=optional");
        }
        return new TlsSettings(use, new TlsFiles(certificate, key, settings.optionalPath(Catalogue.TLS_AUTHORITIES)));
    }

    /**
     * Empty without a certificate.
     *
     * @throws IOException naming the file and what is wrong with it
     */
    public Optional<Tls> load() throws IOException {
        return files.certificate().isPresent() ? Optional.of(new Tls(files)) : Optional.empty();
    }
}
