package org.mcxplane.ear.peer;

import java.io.IOException;
import java.net.ServerSocket;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.cert.Certificate;
import java.security.cert.X509Certificate;
import java.util.HexFormat;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLServerSocket;
import javax.net.ssl.SSLSocket;

/** What a raw peer shows and whom it trusts, on the JDK's own TLS sockets. */
public record TlsIdentity(SSLContext context, X509Certificate certificate) {
    /** The value of {@code a=fingerprint} (RFC 8122 5). */
    public static String fingerprintOf(Certificate certificate) {
        try {
            byte[] digest = MessageDigest.getInstance("SHA-256").digest(certificate.getEncoded());
            return "sha-256 " + HexFormat.ofDelimiter(":").withUpperCase().formatHex(digest);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    public String fingerprint() {
        return fingerprintOf(certificate);
    }

    /** Shakes hands on a connection, and fails unless the server has a trusted certificate for the host. */
    public SSLSocket secure(Socket connection, String host) throws IOException {
        SSLSocket socket =
                (SSLSocket) context.getSocketFactory().createSocket(connection, host, connection.getPort(), true);
        SSLParameters parameters = socket.getSSLParameters();
        parameters.setEndpointIdentificationAlgorithm("HTTPS");
        socket.setSSLParameters(parameters);
        socket.startHandshake();
        return socket;
    }

    /** A free loopback port. Whoever connects must show a trusted certificate. */
    public ServerSocket listen() throws IOException {
        SSLServerSocket listener =
                (SSLServerSocket) context.getServerSocketFactory().createServerSocket(0, 50, Wire.LOOPBACK);
        listener.setNeedClientAuth(true);
        return listener;
    }
}
