package org.mcxplane.ear.harness;

import io.netty.pkitesting.CertificateBuilder;
import io.netty.pkitesting.X509Bundle;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.Map;
import java.util.concurrent.Callable;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManager;
import org.mcxplane.ear.peer.TlsIdentity;

/** A certificate authority that lasts for one test run. */
public final class Authority {
    /** The one that the shared server trusts, and that issued its certificate. */
    public static final Authority TRUSTED = new Authority("trusted");

    private final X509Bundle root;

    public Authority(String name) {
        root = made(() -> new CertificateBuilder()
                .subject("CN=" + name)
                .setIsCertificateAuthority(true)
                .buildSelfSigned());
    }

    /** A certificate for these addresses and names. */
    public Issued issue(String... hosts) {
        CertificateBuilder builder = new CertificateBuilder().subject("CN=node");
        for (String host : hosts) {
            if (host.matches("[0-9.]+|.*:.*")) {
                builder.addSanIpAddress(host);
            } else {
                builder.addSanDnsName(host);
            }
        }
        return new Issued(made(() -> builder.buildIssuedBy(root)));
    }

    /** Writes its certificate into the folder, and returns the file. */
    public Path writeTo(Path folder) throws IOException {
        return Files.writeString(Files.createDirectories(folder).resolve("authorities.pem"), root.getCertificatePEM());
    }

    /** The fingerprint of the server at this address, which must have a certificate of {@link #TRUSTED} for it. */
    public static String shownAt(InetSocketAddress server) throws IOException {
        String host = server.getAddress().getHostAddress();
        try (Socket connection = new Socket(server.getAddress(), server.getPort());
                SSLSocket socket = TRUSTED.issue(host).identity().secure(connection, host)) {
            return TlsIdentity.fingerprintOf(socket.getSession().getPeerCertificates()[0]);
        }
    }

    /** A certificate with its key. Whoever issued it, its holder trusts {@link #TRUSTED} alone. */
    public record Issued(X509Bundle bundle) {
        /** Writes the three PEM files, and returns the settings that name them. */
        public Map<String, String> writeTo(Path folder) throws IOException {
            Path authorities = TRUSTED.writeTo(folder);
            Path key = Files.writeString(folder.resolve("key.pem"), bundle.getPrivateKeyPEM());
            Path certificate = Files.writeString(folder.resolve("certificate.pem"), bundle.getCertificatePEM());
            return Map.of(
                    "tls.certificate", certificate.toAbsolutePath().toString(),
                    "tls.key", key.toAbsolutePath().toString(),
                    "tls.authorities", authorities.toAbsolutePath().toString());
        }

        /** For {@link org.mcxplane.ear.peer.Peer#withTls}. */
        public TlsIdentity identity() {
            return new TlsIdentity(
                    made(() -> context(bundle.toKeyManagerFactory().getKeyManagers())), bundle.getCertificate());
        }

        /** One that names this certificate in its SDP, but shows none. */
        public TlsIdentity withoutKey() {
            return new TlsIdentity(made(() -> context(new KeyManager[0])), bundle.getCertificate());
        }

        private static SSLContext context(KeyManager[] own) throws GeneralSecurityException {
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(own, new TrustManager[] {TRUSTED.root.toTrustManager()}, null);
            return context;
        }
    }

    private static <T> T made(Callable<T> work) {
        try {
            return work.call();
        } catch (Exception e) {
            throw new IllegalStateException(e);
        }
    }
}
