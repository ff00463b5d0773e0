package org.mcxplane.bench.relay;

import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.mcxplane.bench.load.MsrpEnd;
import org.mcxplane.bench.load.Session;
import org.mcxplane.bench.load.Shape;
import org.mcxplane.cli.server.LibertyServer;
import org.mcxplane.cli.server.Ports;

/** Runs {@link FanOut} in a JVM like the server's. It carries one session. */
public final class BareNetty implements MessageRelay, Closeable {
    private final Stand stand;
    private final int port = Ports.free();
    private final Child child;

    public BareNetty(Stand stand) throws IOException {
        this.stand = stand;
        ProcessBuilder command = new ProcessBuilder(
                Jvm.tool("java"),
                "-Xmx" + Jvm.HEAP,
                "-Djava.net.preferIPv4Stack=true",
                "-cp",
                System.getProperty("java.class.path"),
                FanOut.class.getName(),
                Integer.toString(port));
        command.command().addAll(1, LibertyServer.hugePages());
        child = new Child(stand, command).awaitPort("tcp", port);
    }

    @Override
    public String name() {
        return "bare Netty";
    }

    @Override
    public Duration cpu() throws IOException {
        return child.cpu();
    }

    @Override
    public Optional<Jvm> runtime() {
        return Optional.of(new Jvm(child.handle().pid()));
    }

    @Override
    public Session open(Shape shape) throws IOException {
        MsrpEnd sender = new MsrpEnd(stand.loop(), shape);
        List<MsrpEnd> members = new ArrayList<>();
        for (int i = 0; i < shape.members(); i++) {
            members.add(new MsrpEnd(stand.loop(), shape)
                    .connect(Stand.address(port))
                    .to(sender.uri()));
        }
        // Last, so that every member has been accepted before it is read.
        sender.connect(Stand.address(port)).to(members.get(0).uri());
        return new Session(sender, members, () -> {});
    }

    @Override
    public void close() {
        child.close();
    }
}
