package org.mcxplane.cli.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.io.BufferedReader;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;

/** Liberty with the EAR, as a child process that never outlives this one. */
public final class ServerProcess implements Closeable {
    private static final int START_SECONDS = 300;

    /** Liberty gives running work 30 s. */
    private static final int STOP_SECONDS = 45;

    private final LibertyServer server;
    private final Process process;
    private final Console console;

    private ServerProcess(LibertyServer server, Process process, Console console) {
        this.server = server;
        this.process = process;
        this.console = console;
    }

    /** Launches the server without waiting for it. Its warnings and errors are passed on, a line each. */
    public static ServerProcess launch(
            Installation installation,
            Home home,
            ServerSettings settings,
            List<String> jvmOptions,
            Consumer<String> warnings)
            throws IOException, InterruptedException {
        List<String> options = new ArrayList<>(jvmOptions);
        options.add("-javaagent:" + Installation.ownJar());
        options.add("-Dfile.encoding=UTF-8");
        // A server that goes on without memory would lose messages silently.
        options.add("-XX:+ExitOnOutOfMemoryError");
        // Liberty's port for "server stop": we stop it by a signal.
        options.add("-Dcommand.port=-1");

        LibertyServer server = new LibertyServer(installation, home, "mcx");
        server.configure(settings.values(), options);
        settings.requireFreePorts();
        server.deploy();
        ServerProcess launched = new ServerProcess(
                server, server.runCommand().redirectErrorStream(true).start(), new Console(warnings));
        Thread reader = new Thread(launched::readConsole, "server-console");
        reader.setDaemon(true);
        reader.start();
        return launched;
    }

    /** Waits until SIP and media are served. */
    public void awaitReady() throws IOException, InterruptedException {
        try {
            console.started().get(START_SECONDS, SECONDS);
        } catch (ExecutionException e) {
            throw new IOException(e.getCause() instanceof IOException cause ? cause.getMessage() : e.toString(), e);
        } catch (TimeoutException e) {
            throw new IOException("the server was not ready after " + START_SECONDS + " s: see " + server.log(), e);
        }
    }

    /** Waits until the server has ended, and returns its exit status. */
    public int awaitExit() throws InterruptedException {
        return process.waitFor();
    }

    /** Stops the server in order, or by force if that takes too long. Any thread may call it, more than once. */
    @Override
    public void close() {
        // Unlike Process.destroy, this leaves the console open, so the last warnings still arrive.
        process.toHandle().destroy();
        try {
            if (!process.waitFor(STOP_SECONDS, SECONDS)) {
                process.destroyForcibly().waitFor();
            }
        } catch (InterruptedException e) {
            process.destroyForcibly();
            Thread.currentThread().interrupt();
        }
    }

    private void readConsole() {
        try (BufferedReader lines = process.inputReader(UTF_8)) {
            for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                console.read(line);
            }
            console.ended(process.waitFor());
        } catch (IOException | InterruptedException e) {
            console.started().completeExceptionally(e);
        }
    }
}
