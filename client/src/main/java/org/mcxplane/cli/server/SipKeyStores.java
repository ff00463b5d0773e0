package org.mcxplane.cli.server;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.mcxplane.protocols.tls.Credentials;
import org.mcxplane.protocols.tls.Reloader;
import org.mcxplane.protocols.tls.Tls;
import org.mcxplane.protocols.tls.TlsFiles;

/** Gives Liberty, which reads no PEM, the node's certificate and authorities as the key stores of sip-tls.xml. */
public final class SipKeyStores {
    private static final String CONFIGURATION = "sip-tls.xml";
    private static final String KEY = "sip-key.p12";
    private static final String TRUST = "sip-trust.p12";
    private static final char[] PASSWORD = "mcx-sip".toCharArray();
    private static final Duration RELOAD_INTERVAL = Duration.ofSeconds(2);

    private final Tls tls;
    private final Path folder;

    private SipKeyStores(Tls tls, Path folder) {
        this.tls = tls;
        this.folder = folder;
    }

    /** Switches SIP over TLS on or off in the server's folder, as the settings say. Empty if it is off. */
    public static Optional<SipKeyStores> install(LibertyServer server, ServerSettings settings) throws IOException {
        for (String name : List.of(CONFIGURATION, KEY, TRUST)) {
            Files.deleteIfExists(server.folder().resolve(name));
        }
        if (settings.sipTls().isEmpty()) {
            return Optional.empty();
        }
        Function<String, Optional<Path>> file =
                key -> settings.optional(key).map(server.home().root()::resolve);
        TlsFiles files =
                new TlsFiles(file.apply("tls.certificate"), file.apply("tls.key"), file.apply("tls.authorities"));
        SipKeyStores stores = new SipKeyStores(new Tls(files), server.folder());
        stores.write();
        Folders.copyFile(
                server.installation().serverXml().resolveSibling(CONFIGURATION),
                server.folder().resolve(CONFIGURATION));
        return Optional.of(stores);
    }

    /** Writes them again whenever the PEM files change. The server itself warns of files that are wrong. */
    Reloader follow() {
        return new Reloader(tls, RELOAD_INTERVAL, this::write);
    }

    private void write() throws IOException {
        Credentials credentials = tls.credentials();
        // Liberty takes no empty trust store. Our own certificate vouches for nobody else.
        List<X509Certificate> trusted =
                credentials.authorities().isEmpty() ? credentials.chain().subList(0, 1) : credentials.authorities();
        try {
            write(TRUST, Credentials.trustStore(trusted));
            write(KEY, credentials.keyStore(PASSWORD));
        } catch (GeneralSecurityException e) {
            throw new IOException("cannot make the key stores for SIP over TLS: " + e.getMessage(), e);
        }
    }

    private void write(String name, KeyStore store) throws IOException, GeneralSecurityException {
        ByteArrayOutputStream octets = new ByteArrayOutputStream();
        store.store(octets, PASSWORD);
        Folders.writePrivately(folder.resolve(name), octets.toByteArray());
    }
}
