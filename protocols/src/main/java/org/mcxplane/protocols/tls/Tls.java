package org.mcxplane.protocols.tls;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBufAllocator;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslHandler;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import org.jspecify.annotations.Nullable;

/** One endpoint's certificate and trust, which can be replaced while it runs. */
public final class Tls {
    private static final String[] PROTOCOLS = {"TLSv1.3", "TLSv1.2"};

    private record Texts(String certificate, String key, String authorities) {}

    private record Loaded(
            Texts texts,
            Credentials credentials,
            SslContext dialling,
            @Nullable SslContext accepting,
            Optional<Fingerprint> fingerprint,
            @Nullable X509TrustManager authorities) {}

    private final TlsFiles files;
    private volatile Loaded loaded;

    /** @throws IOException naming the file and what is wrong with it */
    public Tls(TlsFiles files) throws IOException {
        this.files = files;
        loaded = load(files, read(files));
    }

    /**
     * Takes the files anew if they have changed. New connections use them; those that are up stay as they are.
     *
     * @return whether they had changed
     * @throws IOException if they are wrong; the former ones then stay in use
     */
    public synchronized boolean reload() throws IOException {
        Texts texts = read(files);
        if (texts.equals(loaded.texts())) {
            return false;
        }
        loaded = load(files, texts);
        return true;
    }

    private static Texts read(TlsFiles files) throws IOException {
        return new Texts(read(files.certificate()), read(files.key()), read(files.authorities()));
    }

    private static String read(Optional<Path> file) throws IOException {
        return file.isPresent() ? Pem.read(file.get()) : "";
    }

    private static Loaded load(TlsFiles files, Texts texts) throws IOException {
        try {
            List<X509Certificate> trusted = files.authorities().isEmpty()
                    ? List.of()
                    : Pem.certificates(files.authorities().get(), texts.authorities());
            X509TrustManager authorities = trusted.isEmpty() ? null : trusting(trusted);
            SslContextBuilder dialling = SslContextBuilder.forClient().endpointIdentificationAlgorithm(null);
            if (files.certificate().isEmpty()) {
                return new Loaded(
                        texts,
                        new Credentials(List.of(), Optional.empty(), trusted),
                        build(dialling),
                        null,
                        Optional.empty(),
                        authorities);
            }
            List<X509Certificate> chain = Pem.certificates(files.certificate().get(), texts.certificate());
            PrivateKey key = Pem.key(files.key().orElseThrow(), texts.key(), chain.get(0));
            return new Loaded(
                    texts,
                    new Credentials(chain, Optional.of(key), trusted),
                    build(dialling.keyManager(key, chain)),
                    build(SslContextBuilder.forServer(key, chain).clientAuth(ClientAuth.OPTIONAL)),
                    Optional.of(Fingerprint.of("sha-256", chain.get(0))),
                    authorities);
        } catch (GeneralSecurityException e) {
            throw new IOException("cannot use the TLS files " + files + ": " + e.getMessage(), e);
        }
    }

    private static SslContext build(SslContextBuilder context) throws IOException {
        return context.protocols(PROTOCOLS).trustManager(new JudgedLater()).build();
    }

    private static X509TrustManager trusting(List<X509Certificate> authorities)
            throws GeneralSecurityException, IOException {
        TrustManagerFactory factory = TrustManagerFactory.getInstance("PKIX");
        factory.init(Credentials.trustStore(authorities));
        return (X509TrustManager) factory.getTrustManagers()[0];
    }

    /** Of our certificate as it is now, for {@code a=fingerprint}; empty if we have none. */
    public Optional<Fingerprint> fingerprint() {
        return loaded.fingerprint();
    }

    /** For those that cannot use our handlers, such as a SIP stack. */
    public Credentials credentials() {
        return loaded.credentials();
    }

    /** For a connection that we open. The host goes into the server name indication. */
    public SslHandler dialling(ByteBufAllocator allocator, String host, int port) {
        return loaded.dialling().newHandler(allocator, host, port);
    }

    /** For a connection that we accept, which needs a certificate of ours. */
    public SslHandler accepting(ByteBufAllocator allocator) {
        return requireNonNull(loaded.accepting(), "no certificate to listen with")
                .newHandler(allocator);
    }

    /**
     * Judges the peer of a finished handshake.
     *
     * @param fingerprints from its SDP. If there are any, its certificate must have one, and may be self-signed. If there
     *     are none, a trusted authority must have issued it for the host
     * @throws CertificateException naming what is wrong
     */
    public void verify(SslHandler connection, List<Fingerprint> fingerprints, String host) throws CertificateException {
        X509Certificate[] chain;
        try {
            Certificate[] shown = connection.engine().getSession().getPeerCertificates();
            chain = Arrays.copyOf(shown, shown.length, X509Certificate[].class);
        } catch (SSLPeerUnverifiedException e) {
            throw new CertificateException("it showed no certificate", e);
        }
        verify(chain, connection.engine().getUseClientMode(), fingerprints, host);
    }

    /** The same for the certificates that a peer showed. */
    public void verify(X509Certificate[] chain, boolean peerIsServer, List<Fingerprint> fingerprints, String host)
            throws CertificateException {
        if (fingerprints.isEmpty()) {
            verifyIssuer(chain, peerIsServer);
            if (!HostNames.cover(chain[0], host)) {
                throw new CertificateException("its certificate is not for " + host);
            }
        } else if (fingerprints.stream().noneMatch(fingerprint -> has(chain[0], fingerprint))) {
            throw new CertificateException("its certificate does not have the fingerprint that was given for it");
        }
    }

    private void verifyIssuer(X509Certificate[] chain, boolean peerIsServer) throws CertificateException {
        X509TrustManager authorities = loaded.authorities();
        if (authorities == null) {
            throw new CertificateException(
                    "no fingerprint was given for it, and no certificate authority is configured");
        }
        try {
            // "UNKNOWN" is what the JDK itself passes for TLS 1.3: the key must be fit for signing.
            if (peerIsServer) {
                authorities.checkServerTrusted(chain, "UNKNOWN");
            } else {
                authorities.checkClientTrusted(chain, "UNKNOWN");
            }
        } catch (CertificateException e) {
            throw new CertificateException("its certificate is not trusted: " + e.getMessage(), e);
        }
    }

    private static boolean has(X509Certificate certificate, Fingerprint fingerprint) {
        try {
            return Fingerprint.of(fingerprint.hashFunction(), certificate).equals(fingerprint);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JDK has " + fingerprint.hashFunction(), e);
        }
    }

    /** Lets the handshake finish; see the package's description. */
    private static final class JudgedLater implements X509TrustManager {
        @Override
        public void checkClientTrusted(X509Certificate[] chain, String authType) {}

        @Override
        public void checkServerTrusted(X509Certificate[] chain, String authType) {}

        @Override
        public X509Certificate[] getAcceptedIssuers() {
            return new X509Certificate[0];
        }
    }
}
