package org.mcxplane.bench.relay;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.mcxplane.bench.load.Calls;
import org.mcxplane.bench.load.SipAgent;
import org.mcxplane.cli.server.Home;
import org.mcxplane.cli.server.LibertyServer;
import org.mcxplane.cli.server.ServerSettings;

/** The archive's Liberty with its server.xml, and {@code BareB2bua} in place of the EAR. */
public final class BareLiberty implements CallRelay, Closeable {
    /** By name, since the servlet API is not on the generator's class path. */
    private static final String SERVLET = "org/mcxplane/bench/relay/BareB2bua.class";

    private final Child child;
    private final SipAgent agent;

    public BareLiberty(Stand stand) throws IOException, InterruptedException {
        ServerSettings ports = ServerSettings.onFreePorts(Map.of());
        try (Home home = Home.open(stand.newFolder("bare"))) {
            LibertyServer server = new LibertyServer(stand.installation(), home, "bare");
            server.configure(ports.values(), List.of("-Xmx" + Jvm.HEAP, "-Dcommand.port=-1"));
            // The container's own limit would cap this servlet at 1,000 calls a second.
            Files.writeString(
                    Files.createDirectories(server.folder().resolve("configDropins/overrides"))
                            .resolve("rate.xml"),
                    "<server><sipContainer maxMessageRate=\"1000000\"/></server>");
            try (ZipOutputStream war =
                    new ZipOutputStream(Files.newOutputStream(server.folder().resolve("dropins/bare.war")))) {
                add(war, "WEB-INF/sip.xml", "sip.xml");
                add(war, "WEB-INF/classes/" + SERVLET, '/' + SERVLET);
            }
            child = new Child(stand, Jvm.withOptions(server.runCommand()));
        }
        child.awaitText("CWWKF0011I").awaitText("bare B2BUA is ready");
        agent = new SipAgent(stand.loop(), Optional.of(ports.sip()));
    }

    private static void add(ZipOutputStream war, String path, String resource) throws IOException {
        war.putNextEntry(new ZipEntry(path));
        war.write(Resources.read(resource));
    }

    @Override
    public String name() {
        return "bare B2BUA";
    }

    @Override
    public Duration cpu() throws IOException {
        return child.cpu();
    }

    @Override
    public Optional<Jvm> runtime() {
        return Optional.of(jvm());
    }

    @Override
    public Calls calls() {
        return new Calls(agent, false);
    }

    public Jvm jvm() {
        return new Jvm(child.handle().pid());
    }

    @Override
    public void close() {
        child.close();
    }
}
