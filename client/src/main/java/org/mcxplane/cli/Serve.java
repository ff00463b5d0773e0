package org.mcxplane.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.mcxplane.cli.server.ConsoleAccounts;
import org.mcxplane.cli.server.Folders;
import org.mcxplane.cli.server.Home;
import org.mcxplane.cli.server.Installation;
import org.mcxplane.cli.server.SelfSigned;
import org.mcxplane.cli.server.ServerProcess;
import org.mcxplane.cli.server.ServerSettings;
import org.mcxplane.cli.server.SettingsCheck;
import org.mcxplane.protocols.text.Printable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** {@code mcx serve}: the server in the foreground. */
@Command(
        name = "serve",
        description = {
            "Runs the server in the foreground, until SIGTERM or Ctrl-C. It then drains, and stops.",
            "Prints a line that starts with \"ready\" once SIP and media are served."
        })
final class Serve implements Callable<Integer> {
    @Spec
    @SuppressWarnings("NullAway.Init")
    private CommandSpec spec;

    @Option(
            names = "--home",
            paramLabel = "DIR",
            description = "The folder of all state, made if absent. Default: ~/.mcx")
    private Path homeFolder =
            Path.of(Objects.requireNonNullElse(System.getenv("HOME"), System.getProperty("user.home")), ".mcx");

    @Option(
            names = "--directory",
            paramLabel = "DIR",
            description = "The TS 24.484 and TS 24.481 documents that a new home starts with. Default: the sample")
    private @Nullable Path directory;

    @Option(
            names = "--port-offset",
            paramLabel = "N",
            description =
                    "Added to the ports: SIP 5060 and 5061, MSRP 2855 and 2856, HTTP 9080, the console 9443, the cluster 7800.")
    private int portOffset;

    @Option(
            names = "--set",
            paramLabel = "KEY=VALUE",
            description = "A setting of docs/settings.md, for this run. It overrides a stored value.")
    private Map<String, String> given = new LinkedHashMap<>();

    @Option(names = "--heap", paramLabel = "SIZE", description = "The server's largest heap, such as 256m or 2g.")
    private @Nullable String heap;

    private boolean ready;
    private volatile boolean signalled;
    private volatile boolean finished;

    @Override
    public Integer call() throws IOException, InterruptedException {
        List<String> jvmOptions = jvmOptions();
        Installation installation = Installation.own();
        try (Home home = Home.open(homeFolder)) {
            Map<String, String> stored = SettingsCheck.stored(installation, home, given);
            try {
                serve(installation, home, new ServerSettings(given, System.getenv(), stored, portOffset), jvmOptions);
            } catch (IOException | IllegalArgumentException e) {
                Set<String> suspects = new TreeSet<>(stored.keySet());
                suspects.removeAll(given.keySet());
                if (ready || suspects.isEmpty()) {
                    throw e;
                }
                throw new IOException(
                        Failures.cause(e) + " (the console has stored " + String.join(", ", suspects)
                                + "; --set KEY=VALUE overrides one)",
                        e);
            }
        }
        return 0;
    }

    private void serve(Installation installation, Home home, ServerSettings settings, List<String> jvmOptions)
            throws IOException, InterruptedException {
        PrintWriter err = spec.commandLine().getErr();
        SelfSigned.provide(home, settings);
        SettingsCheck.run(installation, home, settings);
        Path seed = seed(home, installation);
        try (ServerProcess server = ServerProcess.launch(installation, home, settings, jvmOptions, err::println)) {
            Runtime.getRuntime().addShutdownHook(new Thread(() -> stopOnSignal(server), "stop"));
            String media = server.awaitReady();
            ready = true;
            announce(settings, media, home);
            server.awaitStop();
        } catch (IOException e) {
            if (!signalled) {
                throw ready || seed == null ? e : unseed(home, seed, e);
            }
        } finally {
            finished = true;
        }
    }

    private List<String> jvmOptions() {
        if (heap == null) {
            return List.of();
        }
        if (!heap.matches("[1-9][0-9]{0,5}[mMgG]")) {
            throw new ParameterException(
                    spec.commandLine(), "--heap is " + Printable.quoted(heap) + ", but must be like 256m or 2g");
        }
        return List.of("-Xmx" + heap);
    }

    /** Gives a new home its directory, and returns where that came from. */
    private @Nullable Path seed(Home home, Installation installation) throws IOException {
        if (!home.hasDirectory()) {
            Path source = directory == null ? installation.sampleDirectory() : directory;
            home.seedDirectory(source);
            return source;
        }
        if (directory != null) {
            spec.commandLine()
                    .getErr()
                    .println("warning: --directory is not read, since this home has its own: " + home.directory());
        }
        return null;
    }

    /** A home that has never served stays new, so that the user mends the original documents and not our copy. */
    private static IOException unseed(Home home, Path seed, IOException failure) throws IOException {
        Folders.delete(home.directory());
        return new IOException(Failures.cause(failure).replace(home.directory().toString(), seed.toString()), failure);
    }

    private void announce(ServerSettings settings, String media, Home home) {
        String sipTls = settings.sipTls()
                .map(address -> ", SIP over TLS on " + text(address))
                .orElse("");
        String console = settings.console()
                .map(address -> ", console on https://%s/console/ (passwords in %s)"
                        .formatted(text(address), ConsoleAccounts.file(home)))
                .orElse("");
        spec.commandLine()
                .getOut()
                .println("ready: SIP on %s (UDP and TCP), %s%s, health and metrics on %s%s, home %s"
                        .formatted(text(settings.sip()), media, sipTls, text(settings.http()), console, home.root()));
    }

    private static String text(InetSocketAddress address) {
        String host = address.getHostString();
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + address.getPort();
    }

    private void stopOnSignal(ServerProcess server) {
        if (finished) {
            return;
        }
        signalled = true;
        server.close();
        // Being asked to stop is no failure, but the JVM would exit with 128 plus the signal.
        Runtime.getRuntime().halt(0);
    }
}
