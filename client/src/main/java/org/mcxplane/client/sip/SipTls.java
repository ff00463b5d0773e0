package org.mcxplane.client.sip;

import gov.nist.core.net.NetworkLayer;
import gov.nist.javax.sip.SipStackImpl;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.security.GeneralSecurityException;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Properties;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLServerSocket;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManager;
import javax.net.ssl.X509TrustManager;
import org.jspecify.annotations.Nullable;
import org.mcxplane.protocols.tls.Fingerprint;
import org.mcxplane.protocols.tls.Tls;

/**
 * SIP over TLS (RFC 3261 26.3.1), as JAIN-SIP's sockets. The other end must be our server, whichever of us connects. It
 * can connect to us only if we have a certificate; otherwise its requests come on our connection (RFC 5923).
 */
public final class SipTls implements NetworkLayer {
    private static final int CONNECT_MILLIS = 10_000;

    private final SSLContext context;

    /**
     * @param fingerprints of which the server's certificate must have one. Without any, it must be trusted for the host
     */
    public SipTls(Tls tls, List<Fingerprint> fingerprints, String host) throws IOException {
        try {
            KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
            keys.init(tls.credentials().keyStore(new char[0]), new char[0]);
            context = SSLContext.getInstance("TLS");
            context.init(keys.getKeyManagers(), new TrustManager[] {new OnlyServer(tls, fingerprints, host)}, null);
        } catch (GeneralSecurityException e) {
            throw new IOException("cannot set up SIP over TLS: " + e.getMessage(), e);
        }
    }

    /** JAIN-SIP's own choice is of obsolete protocols and anonymous ciphers. */
    void configure(Properties properties) {
        String ciphers = String.join(",", context.getDefaultSSLParameters().getCipherSuites());
        properties.setProperty("gov.nist.javax.sip.ENABLED_CIPHER_SUITES", ciphers);
        properties.setProperty("gov.nist.javax.sip.TLS_CLIENT_PROTOCOLS", "TLSv1.3,TLSv1.2");
        properties.setProperty("gov.nist.javax.sip.TLS_CLIENT_AUTH_TYPE", "Enabled");
        properties.setProperty("gov.nist.javax.sip.SSL_HANDSHAKE_TIMEOUT", String.valueOf(CONNECT_MILLIS));
    }

    @Override
    public SSLServerSocket createSSLServerSocket(int port, int backlog, InetAddress local) throws IOException {
        return (SSLServerSocket) context.getServerSocketFactory().createServerSocket(port, backlog, local);
    }

    @Override
    public SSLSocket createSSLSocket(InetAddress address, int port) throws IOException {
        return createSSLSocket(address, port, null);
    }

    @Override
    public SSLSocket createSSLSocket(InetAddress address, int port, @Nullable InetAddress local) throws IOException {
        SSLSocket socket = (SSLSocket) context.getSocketFactory().createSocket();
        try {
            socket.bind(new InetSocketAddress(local, 0));
            socket.connect(new InetSocketAddress(address, port), CONNECT_MILLIS);
            return socket;
        } catch (IOException e) {
            socket.close();
            throw e;
        }
    }

    @Override
    public ServerSocket createServerSocket(int port, int backlog, InetAddress local) throws IOException {
        throw onlyTls();
    }

    @Override
    public Socket createSocket(InetAddress address, int port) throws IOException {
        throw onlyTls();
    }

    @Override
    public Socket createSocket(InetAddress address, int port, InetAddress local) throws IOException {
        throw onlyTls();
    }

    @Override
    public Socket createSocket(InetAddress address, int port, InetAddress local, int localPort) throws IOException {
        throw onlyTls();
    }

    @Override
    public DatagramSocket createDatagramSocket() throws SocketException {
        throw onlyTls();
    }

    @Override
    public DatagramSocket createDatagramSocket(int port, InetAddress local) throws SocketException {
        throw onlyTls();
    }

    @Override
    public void setSipStack(SipStackImpl stack) {}

    private static SocketException onlyTls() {
        return new SocketException("this client sends SIP only over TLS");
    }

    private record OnlyServer(Tls tls, List<Fingerprint> fingerprints, String host) implements X509TrustManager {
        @Override
        public void checkClientTrusted(X509Certificate[] chain, String authType) throws CertificateException {
            tls.verify(chain, false, fingerprints, host);
        }

        @Override
        public void checkServerTrusted(X509Certificate[] chain, String authType) throws CertificateException {
            tls.verify(chain, true, fingerprints, host);
        }

        @Override
        public X509Certificate[] getAcceptedIssuers() {
            return new X509Certificate[0];
        }
    }
}
