package org.mcxplane.protocols.tls;

import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.Collection;
import java.util.List;

/** Whether a certificate is for a host, by its subject alternative names alone (RFC 4975 14.2, RFC 9525 6). */
final class HostNames {
    private static final int DNS_NAME = 2;
    private static final int IP_ADDRESS = 7;

    private HostNames() {}

    static boolean cover(X509Certificate certificate, String host) throws CertificateException {
        Collection<List<?>> names = certificate.getSubjectAlternativeNames();
        InetAddress address = NetUtil.createInetAddressFromIpAddressString(host);
        for (List<?> name : names == null ? List.<List<?>>of() : names) {
            if (name.get(0).equals(address == null ? DNS_NAME : IP_ADDRESS) && name.get(1) instanceof String value) {
                if (address == null
                        ? matches(value, host)
                        : address.equals(NetUtil.createInetAddressFromIpAddressString(value))) {
                    return true;
                }
            }
        }
        return false;
    }

    /** A wildcard stands for the whole of the first label, and no more. */
    private static boolean matches(String name, String host) {
        int dot = host.indexOf('.');
        return name.equalsIgnoreCase(host) || (dot > 0 && name.equalsIgnoreCase("*" + host.substring(dot)));
    }
}
