package org.mcxplane.ear.harness;

import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.mcxplane.cli.server.Ports;
import org.mcxplane.ear.peer.Mailbox;

/** Kamailio's own MSRP relay on a free port of loopback. It asks for a digest of {@link #PASSWORD} from any user. */
public final class KamailioRelay implements AutoCloseable {
    public static final String PASSWORD = "Schlauch 7";

    private final int port = Ports.free();
    private final boolean secure;
    private final ProcessBuilder command;
    private Program program;

    /** @param defines of relay.cfg */
    public KamailioRelay(Path folder, boolean secure, String... defines) throws IOException {
        Prerequisite.tool("kamailio", "kamailio");
        if (secure) {
            Prerequisite.kamailioModule("tls", "kamailio-tls-modules");
        }
        this.secure = secure;
        Path runtime = Files.createTempDirectory(folder, "relay");
        List<String> all = new ArrayList<>(List.of(defines));
        all.add("ADDRESS=" + (secure ? "tls" : "tcp") + ":127.0.0.1:" + port);
        all.add("PASSWORD=\"" + PASSWORD + '"');
        if (secure) {
            Map<String, String> files = Authority.TRUSTED.issue("127.0.0.1").writeTo(runtime);
            all.add("CERTIFICATE=\"" + files.get("tls.certificate") + '"');
            all.add("KEY=\"" + files.get("tls.key") + '"');
        }
        Path configuration = Build.TARGET.resolve("test-classes/kamailio/relay.cfg");
        command = Program.command("kamailio", "-f", configuration, "-DD", "-E", "-Y", runtime, "-w", runtime);
        all.forEach(define -> command.command().addAll(List.of("-A", define)));
        start();
    }

    /** Also after {@link #close}, on the same port. */
    public void start() throws IOException {
        program = new Program(command);
        program.awaitLine("Listening on");
        await().atMost(Mailbox.PATIENCE).ignoreExceptions().until(() -> {
            new Socket(InetAddress.getLoopbackAddress(), port).close();
            return true;
        });
    }

    public String uri() {
        return (secure ? "msrps" : "msrp") + "://127.0.0.1:" + port;
    }

    @Override
    public void close() {
        program.close();
    }
}
