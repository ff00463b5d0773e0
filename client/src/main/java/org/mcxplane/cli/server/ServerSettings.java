package org.mcxplane.cli.server;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.mcxplane.protocols.text.Printable;

/** The settings that a server starts with. Only its addresses are understood here: the server checks the rest. */
public final class ServerSettings {
    private static final String LOOPBACK = "127.0.0.1";
    private static final int SAMPLE_SIP_PORT = 5060;
    private static final int SAMPLE_MSRP_PORT = 2855;
    private static final int MAX_PORT = 65_535;

    private final Map<String, String> values;
    private final Map<String, String> environment;
    private final InetSocketAddress sip;
    private final InetSocketAddress msrp;

    /** The offset moves the ports that neither the settings nor the environment name. Port 0 takes a free one. */
    public ServerSettings(Map<String, String> given, Map<String, String> environment, int portOffset)
            throws IOException {
        if (given.containsKey("home")) {
            throw new IllegalArgumentException("the home is given with --home, not with --set");
        }
        this.values = new TreeMap<>(given);
        this.environment = environment;
        this.sip = address("sip", (long) SAMPLE_SIP_PORT + portOffset);
        this.msrp = address("msrp", (long) SAMPLE_MSRP_PORT + portOffset);
        if (sip.equals(msrp)) {
            throw new IllegalArgumentException("sip.port and msrp.port are both " + sip.getPort());
        }
    }

    /** The given settings, on two free ports of loopback. */
    public static ServerSettings onFreePorts(Map<String, String> given) throws IOException {
        Map<String, String> values = new TreeMap<>(given);
        values.putAll(Map.of("sip.host", LOOPBACK, "sip.port", "0", "msrp.host", LOOPBACK, "msrp.port", "0"));
        return new ServerSettings(values, Map.of(), 0);
    }

    public Map<String, String> values() {
        return Map.copyOf(values);
    }

    public InetSocketAddress sip() {
        return sip;
    }

    public InetSocketAddress msrp() {
        return msrp;
    }

    void requireFreePorts() throws IOException {
        Ports.requireTcp("SIP", sip);
        Ports.requireUdp("SIP", sip);
        Ports.requireTcp("MSRP", msrp);
    }

    private InetSocketAddress address(String protocol, long defaultPort) throws IOException {
        String host = resolve(protocol + ".host", LOOPBACK);
        String port = resolve(protocol + ".port", Long.toString(defaultPort));
        if (port.equals("0") && defaultPort != 0) {
            port = Integer.toString(Ports.free());
            values.put(protocol + ".port", port);
        }
        int number = port.matches("[0-9]{1,5}") ? Integer.parseInt(port) : 0;
        if (number < 1 || number > MAX_PORT) {
            throw new IllegalArgumentException(
                    protocol + ".port is " + Printable.quoted(port) + ", but must be a port from 1 to " + MAX_PORT);
        }
        InetSocketAddress address = new InetSocketAddress(host, number);
        if (host.isEmpty() || address.isUnresolved()) {
            throw new IllegalArgumentException(
                    protocol + ".host is " + Printable.quoted(host) + ", but must be an address of this machine");
        }
        return address;
    }

    private String resolve(String key, String fallback) {
        String variable = "MCX_" + key.toUpperCase(Locale.ROOT).replace('.', '_');
        String value = values.getOrDefault(key, environment.getOrDefault(variable, fallback))
                .strip();
        values.put(key, value);
        return value;
    }
}
