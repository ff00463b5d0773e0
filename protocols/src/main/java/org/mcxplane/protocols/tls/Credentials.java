package org.mcxplane.protocols.tls;

import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;

/**
 * What the TLS files held at one moment.
 *
 * @param chain empty if there is no key
 */
public record Credentials(List<X509Certificate> chain, Optional<PrivateKey> key, List<X509Certificate> authorities) {
    /** PKCS #12, with the key and its chain if there are any. */
    public KeyStore keyStore(char[] password) throws GeneralSecurityException, IOException {
        KeyStore store = emptyStore();
        if (key.isPresent()) {
            store.setKeyEntry("own", key.get(), password, chain.toArray(X509Certificate[]::new));
        }
        return store;
    }

    /** PKCS #12, with these certificates as trusted ones. */
    public static KeyStore trustStore(List<X509Certificate> trusted) throws GeneralSecurityException, IOException {
        KeyStore store = emptyStore();
        for (X509Certificate certificate : trusted) {
            store.setCertificateEntry(String.valueOf(store.size()), certificate);
        }
        return store;
    }

    private static KeyStore emptyStore() throws GeneralSecurityException, IOException {
        KeyStore store = KeyStore.getInstance("PKCS12");
        store.load(null, null);
        return store;
    }

    @Override
    public String toString() {
        return "credentials with " + authorities.size() + " authorities";
    }
}
