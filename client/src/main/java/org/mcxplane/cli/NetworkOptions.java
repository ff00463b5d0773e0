package org.mcxplane.cli;

import static java.util.Objects.requireNonNullElse;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mcxplane.cli.input.Text;
import org.mcxplane.client.ClientBuilder;
import picocli.CommandLine.Option;

/** The options of a client for TLS and for a relay. */
final class NetworkOptions {
    private static final String PASSWORD_VARIABLE = "MCX_RELAY_PASSWORD";
    private static final int MAX_PASSWORD_FILE = 4096;

    @Option(names = "--tls", description = "SIP and MSRP over TLS. Needs --trust or --server-fingerprint.")
    private boolean tls;

    @Option(
            names = "--msrp-tls",
            negatable = true,
            description = "Whether MSRP must go over TLS. Default: with --tls, or if the server is not on loopback")
    private @Nullable Boolean msrpTls;

    @Option(names = "--trust", paramLabel = "FILE", description = "The certificate authorities to trust, in PEM.")
    private @Nullable Path authorities;

    @Option(
            names = "--server-fingerprint",
            paramLabel = "HASH",
            description = "Take only the certificate with this SHA-256 hash from the server. It may be repeated.")
    private List<String> fingerprints = new ArrayList<>();

    @Option(names = "--certificate", paramLabel = "FILE", description = "Your own certificate, in PEM.")
    private @Nullable Path certificate;

    @Option(names = "--key", paramLabel = "FILE", description = "Its private key. Default: in the certificate's file")
    private @Nullable Path key;

    @Option(
            names = "--relay",
            paramLabel = "URI",
            description = "An MSRP relay to use, such as msrps://relay.example:2855. The password comes from "
                    + PASSWORD_VARIABLE + ", or from --relay-password-file.")
    private @Nullable String relay;

    @Option(names = "--relay-user", paramLabel = "NAME", description = "Who you are to the relay. Default: your name")
    private @Nullable String relayUser;

    @Option(names = "--relay-password-file", paramLabel = "FILE", description = "Its first line is the password.")
    private @Nullable Path passwordFile;

    boolean sipOverTls() {
        return tls;
    }

    /** @throws IllegalArgumentException if the options are wrong */
    void applyTo(ClientBuilder builder, String userName) throws IOException {
        if (tls) {
            require(authorities != null || !fingerprints.isEmpty(), "--tls needs --trust or --server-fingerprint");
            builder.sipOverTls();
        }
        require(key == null || certificate != null, "--key needs --certificate");
        require(relay != null || (relayUser == null && passwordFile == null), "the relay's options need --relay");
        Optional.ofNullable(msrpTls).ifPresent(builder::msrpOverTls);
        Optional.ofNullable(authorities).ifPresent(builder::trust);
        fingerprints.forEach(builder::serverFingerprint);
        if (certificate != null) {
            builder.certificate(certificate, requireNonNullElse(key, certificate));
        }
        if (relay != null) {
            builder.relay(relay, requireNonNullElse(relayUser, userName), password());
        }
    }

    private String password() throws IOException {
        String password = passwordFile == null
                ? requireNonNullElse(System.getenv(PASSWORD_VARIABLE), "")
                : firstLine(passwordFile);
        require(!password.isEmpty(), "--relay needs a password, in " + PASSWORD_VARIABLE + " or --relay-password-file");
        return password;
    }

    private static String firstLine(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return requireNonNullElse(
                    Text.reader(new ByteArrayInputStream(in.readNBytes(MAX_PASSWORD_FILE)))
                            .readLine(),
                    "");
        }
    }

    private static void require(boolean met, String cause) {
        if (!met) {
            throw new IllegalArgumentException(cause);
        }
    }
}
