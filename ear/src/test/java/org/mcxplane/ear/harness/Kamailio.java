package org.mcxplane.ear.harness;

import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.mcxplane.cli.server.Ports;
import org.mcxplane.ear.peer.Mailbox;
import org.mcxplane.ear.peer.Peer;
import org.mcxplane.ear.peer.User;

/**
 * Kamailio as the IMS core, on the configuration that we ship and on free ports of loopback.
 *
 * <pre>{@code
 * Kamailio core = new Kamailio();
 * OwnServer node = OwnServer.start(home, "--set", "sip.outbound-proxy=" + core.outboundProxy());
 * core.users(".*", node.sip()).service("sip:mcdata@mcx.example", node.sip()).start(folder);
 * Peer alice = core.registered(new User("alice"));
 * }</pre>
 */
public final class Kamailio implements AutoCloseable {
    private static final Path CONFIGURATION = Build.INSTALLATION.root().resolve("descriptors/ims/kamailio.cfg");

    private final InetSocketAddress access;
    private final InetSocketAddress isc;
    private final List<String> users = new ArrayList<>();
    private final List<String> services = new ArrayList<>();
    private Program program;

    /** Only takes the ports, since the nodes and the core must know of each other before either starts. */
    public Kamailio() throws IOException {
        Prerequisite.tool("kamailio", "kamailio");
        access = new InetSocketAddress(InetAddress.getLoopbackAddress(), Ports.free());
        isc = new InetSocketAddress("127.0.0.2", Ports.free());
    }

    /** Where clients send. */
    public InetSocketAddress access() {
        return access;
    }

    /** Where nodes send. */
    public InetSocketAddress isc() {
        return isc;
    }

    /** The value for a node's {@code sip.outbound-proxy}. */
    public String outboundProxy() {
        return uri(isc);
    }

    /** Names the participating function of the public identities that fit. The first that fits counts. */
    public Kamailio users(String regex, InetSocketAddress node) {
        users.add(regex + '>' + uri(node));
        return this;
    }

    /** Names the node that gets other nodes' requests to a public service identity. */
    public Kamailio service(String identity, InetSocketAddress node) {
        services.add(identity + '>' + uri(node));
        return this;
    }

    /** Starts it, and waits until it listens. */
    public Kamailio start(Path runtimeFolder) throws IOException {
        ProcessBuilder command =
                Program.command("kamailio", "-f", CONFIGURATION, "-DD", "-E", "-Y", runtimeFolder, "-w", runtimeFolder);
        // Both tables are always given, so that nothing goes to their default port.
        List.of(
                        "ACCESS_PORT=" + access.getPort(),
                        "ISC_PORT=" + isc.getPort(),
                        "USERS=\"" + String.join(",", users) + '"',
                        "SERVICES=\"" + String.join(",", services) + '"')
                .forEach(define -> command.command().addAll(List.of("-A", define)));
        program = new Program(command);
        program.awaitLine("Listening on");
        await().atMost(Mailbox.PATIENCE).ignoreExceptions().until(() -> {
            new Socket(access.getAddress(), access.getPort()).close();
            return true;
        });
        return this;
    }

    /** A raw peer that has registered, which its node has learnt of by then. The caller closes it. */
    public Peer registered(User user) {
        return new Peer(user, access, Peer.Transport.TCP).register();
    }

    /** What it has printed. */
    public String log() {
        return program.err();
    }

    @Override
    public void close() {
        if (program != null) {
            program.close();
        }
    }

    private static String uri(InetSocketAddress address) {
        return "sip:%s:%s;transport=tcp".formatted(address.getAddress().getHostAddress(), address.getPort());
    }
}
