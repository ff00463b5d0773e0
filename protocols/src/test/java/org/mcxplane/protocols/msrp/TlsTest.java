package org.mcxplane.protocols.msrp;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.pkitesting.CertificateBuilder;
import io.netty.pkitesting.X509Bundle;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLServerSocket;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mcxplane.protocols.tls.Fingerprint;
import org.mcxplane.protocols.tls.Tls;
import org.mcxplane.protocols.tls.TlsFiles;

/** Our end on Netty against the JDK's blocking TLS sockets, which check our certificate by their own rules. */
class TlsTest extends SessionFixture {
    private static final MsrpPath SECURE_PEER = MsrpPath.parse("msrps://127.0.0.1:9/peer;tcp");
    private static final X509Bundle AUTHORITY = authority();

    @TempDir
    Path folder;

    private static X509Bundle authority() {
        try {
            return new CertificateBuilder()
                    .subject("CN=authority")
                    .setIsCertificateAuthority(true)
                    .buildSelfSigned();
        } catch (Exception e) {
            throw new IllegalStateException(e);
        }
    }

    private static X509Bundle issued(X509Bundle authority, String address) throws Exception {
        return new CertificateBuilder()
                .subject("CN=node")
                .addSanIpAddress(address)
                .buildIssuedBy(authority);
    }

    private static List<Fingerprint> fingerprintOf(X509Bundle bundle) throws Exception {
        byte[] digest = MessageDigest.getInstance("SHA-256")
                .digest(bundle.getCertificate().getEncoded());
        return List.of(Fingerprint.parse("SHA-256 " + HexFormat.ofDelimiter(":").formatHex(digest)));
    }

    private void install(X509Bundle own) throws IOException {
        Files.writeString(folder.resolve("own.pem"), own.getCertificatePathPEM());
        Files.writeString(folder.resolve("own.key"), own.getPrivateKeyPEM());
    }

    @BeforeEach
    void listenWithTls() throws Exception {
        install(issued(AUTHORITY, "127.0.0.1"));
        Files.writeString(folder.resolve("ca.pem"), "\ufeff" + AUTHORITY.getCertificatePEM(), UTF_16LE);
        tls = Optional.of(new Tls(new TlsFiles(
                Optional.of(folder.resolve("own.pem")),
                Optional.of(folder.resolve("own.key")),
                Optional.of(folder.resolve("ca.pem")))));
        start(MsrpLimits.DEFAULTS);
    }

    private static SSLContext context(X509Bundle own) throws Exception {
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(
                own == null ? null : own.toKeyManagerFactory().getKeyManagers(),
                AUTHORITY.toTrustManagerFactory().getTrustManagers(),
                null);
        return context;
    }

    private SSLSocket socket(X509Bundle own) throws Exception {
        return (SSLSocket) context(own).getSocketFactory().createSocket("127.0.0.1", port());
    }

    private RawPeer connectAs(X509Bundle own) throws Exception {
        peers.add(new RawPeer(socket(own)));
        return peers.get(peers.size() - 1);
    }

    private MsrpUri awaiting(Remote remote) throws Exception {
        MsrpSession session = open();
        on(session, () -> session.start(remote));
        return session.localUri();
    }

    @Test
    void takesAClientWithoutACertificateIfItsSdpNamedNone() throws Exception {
        MsrpUri uri = awaiting(Remote.awaited(SECURE_PEER));
        RawPeer peer = connectAs(null);

        peer.chunk(uri, "mes1", "1-2/2", "hi", '$');

        assertThat(uri.toString()).startsWith("msrps://");
        assertThat(List.of(peer.read().opening(), next())).containsExactly("200 OK", "mes1=hi");
    }

    @Test
    void keepsASessionForTheCertificateWithTheFingerprint() throws Exception {
        X509Bundle selfSigned = authority();
        MsrpUri uri = awaiting(Remote.awaited(SECURE_PEER).withFingerprints(fingerprintOf(selfSigned)));

        assertThat(connectAs(null).ping(uri)).isEqualTo("403 the TLS peer is refused: it showed no certificate");
        assertThat(connectAs(issued(AUTHORITY, "127.0.0.1")).ping(uri))
                .startsWith("403")
                .contains("fingerprint");
        assertThat(connectAs(selfSigned).ping(uri)).isEqualTo("200 OK");
    }

    @Test
    void takesANodeOnlyWithATrustedCertificateForItsHost() throws Exception {
        MsrpUri uri = awaiting(Remote.awaited(SECURE_PEER).as(Remote.Kind.NODE));

        assertThat(connectAs(null).ping(uri)).endsWith("it showed no certificate");
        assertThat(connectAs(issued(authority(), "127.0.0.1")).ping(uri)).contains("its certificate is not trusted");
        assertThat(connectAs(issued(AUTHORITY, "127.0.0.2")).ping(uri))
                .endsWith("its certificate is not for 127.0.0.1");
        assertThat(connectAs(issued(AUTHORITY, "127.0.0.1")).ping(uri)).isEqualTo("200 OK");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void judgesAPeerThatCameBeforeItsAnswerBeforeTakingItsMessage(boolean genuine) throws Exception {
        X509Bundle certificate = authority();
        MsrpSession session = open();
        RawPeer peer = connectAs(certificate);
        peer.chunk(session.localUri(), "mes1", "1-2/2", "hi", '$');
        assertThat(peer.ping("msrps://a:1/none;tcp")).startsWith("481");
        Remote remote = Remote.awaited(SECURE_PEER).withFingerprints(fingerprintOf(genuine ? certificate : AUTHORITY));

        on(session, () -> session.start(remote));

        assertThat(next()).startsWith(genuine ? "mes1=hi" : "closed: 403 the TLS peer is refused");
    }

    @Test
    void refusesPlainTcpForASecureSession() throws Exception {
        endpoint.listen(new InetSocketAddress("127.0.0.1", 0), false);
        MsrpUri uri = awaiting(Remote.awaited(SECURE_PEER));
        peers.add(new RawPeer(
                new Socket("127.0.0.1", endpoint.address(false).orElseThrow().getPort())));

        assertThat(peers.get(0).ping(uri)).isEqualTo("403 the session needs TLS");
    }

    @ParameterizedTest
    @ValueSource(strings = {"127.0.0.1", "127.0.0.2"})
    void sendsNothingToAServerWhoseCertificateIsForAnotherHost(String certified) throws Exception {
        try (SSLServerSocket server = (SSLServerSocket) context(issued(AUTHORITY, certified))
                .getServerSocketFactory()
                .createServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            server.setNeedClientAuth(true);
            awaiting(Remote.at(SECURE_PEER, (InetSocketAddress) server.getLocalSocketAddress()));
            RawPeer peer = new RawPeer(server.accept());
            peers.add(peer);

            if (certified.equals("127.0.0.1")) {
                assertThat(peer.read().opening()).isEqualTo("SEND");
            } else {
                assertThat(peer.isClosedByPeer()).isTrue();
                assertThat(next())
                        .isEqualTo("closed: 403 the TLS peer is refused: its certificate is not for 127.0.0.1");
            }
        }
    }

    @Test
    void showsANewCertificateWithoutDroppingSessionsAndKeepsItWhenTheFilesGoWrong() throws Exception {
        MsrpUri uri = awaiting(Remote.awaited(SECURE_PEER));
        RawPeer before = connectAs(null);
        before.ping(uri);
        X509Bundle renewed = issued(AUTHORITY, "127.0.0.1");
        assertThat(tls.get().reload()).isFalse();

        install(renewed);
        assertThat(tls.get().reload()).isTrue();
        Files.writeString(folder.resolve("own.key"), AUTHORITY.getPrivateKeyPEM());
        assertThatThrownBy(tls.get()::reload).hasMessageContaining("own.key is not the EC key of CN=node");

        assertThat(tls.get().fingerprint().stream().toList()).isEqualTo(fingerprintOf(renewed));
        try (SSLSocket after = socket(null)) {
            assertThat(after.getSession().getPeerCertificates()[0]).isEqualTo(renewed.getCertificate());
        }
        assertThat(before.ping(uri)).isEqualTo("200 OK");
    }
}
