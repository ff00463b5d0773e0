package org.mcxplane.ear.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.mcxplane.cli.server.Folders;
import org.mcxplane.cli.server.Home;
import org.mcxplane.ear.peer.Group;
import org.mcxplane.ear.peer.Logon;
import org.mcxplane.ear.peer.Peer;
import org.mcxplane.ear.peer.User;

/** One node that trusts Kamailio alone and asks for access tokens, for the tests of one class. */
public final class NodeBehindCore implements BeforeAllCallback, AfterEachCallback, AfterAllCallback {
    /** Controlled by {@link #otherNode}. */
    public static final Group FAR_GROUP = new Group("far");

    private static final int TEAMS = 40;

    public final IdentityServer identityServer = new IdentityServer();
    private final List<Peer> peers = new ArrayList<>();
    private Kamailio core;
    private Node node;
    private Peer otherNode;
    private Path directory;
    private int teams;

    @Override
    public void beforeAll(ExtensionContext context) throws IOException, InterruptedException {
        Path folder = Build.TARGET.resolve(context.getRequiredTestClass().getSimpleName());
        Folders.delete(folder);
        core = new Kamailio();
        try (Home home = Home.open(folder.resolve("node"))) {
            home.seedDirectory(Build.INSTALLATION.sampleDirectory());
            directory = home.directory();
            Team.write(directory, TEAMS);
            Files.writeString(home.root().resolve("keys.json"), identityServer.jwkSet());
            node = new Node(home.root(), "127.0.5.1", "mcdata");
        }
        node.set("sip.outbound-proxy", core.outboundProxy())
                .set("sip.trusted-peers", core.isc().getHostString())
                .set("token.keys", "keys.json")
                .set("token.issuer", IdentityServer.ISSUER)
                .set("token.audience", IdentityServer.AUDIENCE)
                .set("routes.controlling", FAR_GROUP.id() + "=sip:other@mcx.example")
                .set("directory.poll-interval", "300ms")
                .start();
        otherNode = new Peer(new User("other"), core.isc(), Peer.Transport.UDP);
        core.users(".*", node.sip())
                .service(node.identity(), node.sip())
                .service("sip:other@mcx.example", new InetSocketAddress("127.0.0.1", otherNode.sipPort()))
                .start(folder);
        node.awaitReady();
    }

    public Team newTeam() {
        assertThat(++teams).as("teams: raise NodeBehindCore.TEAMS").isLessThanOrEqualTo(TEAMS);
        return new Team(teams);
    }

    public Kamailio core() {
        return core;
    }

    public Node node() {
        return node;
    }

    /** Gets what the node sends to the controlling function of {@link #FAR_GROUP}. */
    public Peer otherNode() {
        return otherNode;
    }

    public Path directory() {
        return directory;
    }

    /** A raw peer that is registered with the core, and has logged on by PUBLISH. */
    public Peer loggedOn(User user) {
        Peer peer = peer(user, core.access()).register();
        assertThat(peer.exchange(Logon.authorisation(peer, identityServer.token(user)))
                        .status())
                .isEqualTo(200);
        return peer;
    }

    /** A raw peer that is not registered, and sends its requests to this address. */
    public Peer peer(User user, InetSocketAddress address) {
        Peer peer = new Peer(user, address, Peer.Transport.TCP);
        peers.add(peer);
        return peer;
    }

    @Override
    public void afterEach(ExtensionContext context) {
        peers.forEach(Peer::leave);
        peers.clear();
        if (context.getExecutionException().isPresent()) {
            System.out.printf(
                    "%nThe logs of %s:%n%s%s",
                    context.getDisplayName(), node.log().text(), core.log());
        }
        // Every JWT starts so.
        Assertions.assertAll(
                node::awaitIdle, () -> assertThat(node.log().text()).doesNotContain("eyJ"), node.log()::assertClean);
    }

    @Override
    public void afterAll(ExtensionContext context) {
        // There is none if Kamailio is missing.
        if (otherNode != null) {
            otherNode.close();
            node.kill();
            core.close();
        }
    }
}
