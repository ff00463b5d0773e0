package org.mcxplane.protocols.msrp;

import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.mcxplane.protocols.text.Printable;

/**
 * An MSRP URI (RFC 4975 6). Two URIs are equal by the rules of 6.1: addresses as addresses, names without case, the
 * session ID with case, and user information and parameters not at all. It prints as it was written.
 */
public final class MsrpUri {
    private static final int DEFAULT_PORT = 2855;
    private static final int MAX_PORT = 65_535;
    private static final String TCP = "tcp";
    private static final Pattern SYNTAX = Pattern.compile(
            "(?<scheme>msrps?)://(?:[!-~&&[^@/]]*@)?(?:\\[(?<ipv6>[0-9a-f:.]+)]|(?<name>[a-z0-9._-]+))"
                    + "(?::(?<port>\\d{1,5}))?(?:/(?<session>[a-z0-9._~+=/%-]+))?;(?<transport>[a-z0-9]+)(?:;[!-~]*)?",
            Pattern.CASE_INSENSITIVE);

    private final String text;
    private final boolean secure;
    private final String host;
    private final int port;
    private final String sessionId;
    private final String transport;

    private MsrpUri(String text) {
        Matcher parts = SYNTAX.matcher(text);
        if (!parts.matches()) {
            throw malformed(text, "expected msrp://host:port/session;tcp");
        }
        this.text = text;
        secure = parts.group("scheme").equalsIgnoreCase("msrps");
        host = parts.group("name") != null
                ? parts.group("name").toLowerCase(Locale.ROOT).intern()
                : canonicalIpv6(parts.group("ipv6"), text);
        port = parts.group("port") == null ? DEFAULT_PORT : Integer.parseInt(parts.group("port"));
        if (port > MAX_PORT) {
            throw malformed(text, "the port is over " + MAX_PORT);
        }
        sessionId = parts.group("session") == null ? "" : parts.group("session");
        transport = parts.group("transport").equalsIgnoreCase(TCP)
                ? TCP
                : parts.group("transport").toLowerCase(Locale.ROOT);
    }

    /** @throws IllegalArgumentException if the text is not an MSRP URI */
    public static MsrpUri parse(String text) {
        return new MsrpUri(text);
    }

    /** A URI for TCP, with or without TLS. The host is a name or an address, without brackets. */
    public static MsrpUri of(boolean secure, String host, int port, String sessionId) {
        return parse((secure ? "msrps://" : "msrp://") + NetUtil.toSocketAddressString(host, port) + '/' + sessionId
                + ";tcp");
    }

    private static String canonicalIpv6(String literal, String text) {
        InetAddress address = NetUtil.createInetAddressFromIpAddressString(literal);
        if (address == null) {
            throw malformed(text, "the brackets do not hold an IPv6 address");
        }
        return NetUtil.toAddressString(address);
    }

    private static IllegalArgumentException malformed(String text, String cause) {
        return new IllegalArgumentException(Printable.quoted(text) + " is not an MSRP URI: " + cause);
    }

    /** Whether the scheme is {@code msrps}. */
    public boolean secure() {
        return secure;
    }

    /** The name in lower case, or the address in its shortest form and without brackets. */
    public String host() {
        return host;
    }

    public int port() {
        return port;
    }

    /** Empty in the URI of a relay that has given no session yet. */
    public String sessionId() {
        return sessionId;
    }

    /** In lower case, such as {@code tcp}. */
    public String transport() {
        return transport;
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof MsrpUri that
                && secure == that.secure
                && port == that.port
                && host.equals(that.host)
                && sessionId.equals(that.sessionId)
                && transport.equals(that.transport);
    }

    @Override
    public int hashCode() {
        return sessionId.hashCode();
    }

    @Override
    public String toString() {
        return text;
    }
}
