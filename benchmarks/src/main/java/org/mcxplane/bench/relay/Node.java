package org.mcxplane.bench.relay;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import java.net.URLConnection;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.mcxplane.bench.load.Caller;
import org.mcxplane.bench.load.Calls;
import org.mcxplane.bench.load.PacketFlow;
import org.mcxplane.bench.load.Session;
import org.mcxplane.bench.load.Shape;
import org.mcxplane.bench.load.SipAgent;
import org.mcxplane.cli.server.Ports;

/** The EAR, as {@code mcx serve} runs it. Its CPU includes that of the command, which reads the server's log. */
public final class Node implements MessageRelay, PacketRelay, CallRelay, Closeable {
    public static final String NAME = "MCX Media Plane";
    private static final List<String> STANDING_USERS = List.of(Caller.USER, Calls.CALLEE, Population.RECIPIENT);

    private final Stand stand;
    private final Path directory;
    private final int httpPort = Ports.free();
    private final int farPort = Ports.free();
    private final Child child;
    private final SipAgent agent;
    private final Caller caller;

    public Node(Stand stand, Population population) throws IOException {
        this(stand, population.writeTo(stand.newFolder("directory")), "mcdata", Ports.free());
        agent.register(STANDING_USERS);
    }

    private Node(Stand stand, Path directory, String name, int sipPort) throws IOException {
        this.stand = stand;
        this.directory = directory;
        List<String> settings = new ArrayList<>(List.of(
                "sip.identity=" + Population.id(name),
                "sip.port=" + sipPort,
                "sip.tls-port=none",
                "msrp.port=0",
                "msrp.tls-port=0",
                "http.port=" + httpPort,
                "console.port=none",
                "tls.certificate=" + stand.identity().certificate(),
                "tls.key=" + stand.identity().key(),
                "node.peers=" + Stand.HOST,
                "sip.max-sessions-per-user=1000000",
                "drain.limit=0s"));
        if (name.equals("mcdata")) {
            settings.add("routes.participating=%s=sip:second@%s:%s;transport=tcp"
                    .formatted(Population.id(Population.FAR), Stand.HOST, farPort));
        }
        List<String> command = new ArrayList<>(
                List.of(stand.installation().root().resolve("bin/mcx").toString(), "serve"));
        command.addAll(List.of("--home=" + stand.newFolder(name), "--directory=" + directory, "--heap=" + Jvm.HEAP));
        settings.forEach(setting -> command.add("--set=" + setting));
        child = new Child(stand, Jvm.withOptions(new ProcessBuilder(command))).awaitText("ready: SIP");
        agent = new SipAgent(stand.loop(), Optional.of(Stand.address(sipPort)));
        caller = new Caller(agent, agent);
    }

    /** Starts the participating function of one more user, on the same core. */
    public Node startSecond() throws IOException {
        Node second = new Node(stand, directory, "second", farPort);
        second.agent.register(List.of(Population.FAR));
        return second;
    }

    /** A session to the user of that node. */
    public Session openTo(Node second, Shape shape) throws IOException {
        return new Caller(agent, second.agent).call(Population.FAR, shape);
    }

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public Duration cpu() throws IOException {
        return child.cpu();
    }

    @Override
    public Optional<Jvm> runtime() {
        return Optional.of(jvm());
    }

    /** The members of a group are registered for as long as its session lasts. */
    @Override
    public Session open(Shape shape) throws IOException {
        if (shape.members() == 1) {
            return caller.call(Population.RECIPIENT, shape);
        }
        List<String> members = Population.members(shape.members());
        agent.register(members);
        Session session = caller.callGroup(Population.group(shape.members()), members, shape);
        return new Session(session.sender(), session.recipients(), () -> {
            session.release().close();
            agent.deregister(members);
        });
    }

    @Override
    public void carry(PacketFlow flow) throws IOException {
        caller.tunnel(Population.RECIPIENT, flow);
    }

    @Override
    public Calls calls() throws IOException {
        // A mixed run may outlast a registration.
        agent.register(STANDING_USERS);
        return new Calls(agent, true);
    }

    public Jvm jvm() {
        return new Jvm(child.handle().children().findAny().orElseThrow().pid());
    }

    /** One of those at /metrics. */
    public double metric(String name) throws IOException {
        URI metrics = URI.create("http://" + Stand.HOST + ':' + httpPort + "/metrics");
        URLConnection connection = metrics.toURL().openConnection(Proxy.NO_PROXY);
        // A connection that was kept would count among the server's sockets.
        connection.setRequestProperty("Connection", "close");
        try (InputStream text = connection.getInputStream()) {
            return new String(text.readAllBytes(), UTF_8)
                    .lines()
                    .filter(line -> line.startsWith(name + ' '))
                    .map(line -> Double.parseDouble(line.substring(name.length())))
                    .findAny()
                    .orElseThrow(() -> new IOException("the server has no metric " + name));
        }
    }

    @Override
    public void close() {
        child.close();
    }
}
