package org.mcxplane.cli.server;

import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Stream;

/** The files of one Liberty server in a home. They are written anew at each start, so that an upgrade takes effect. */
public record LibertyServer(Installation installation, Home home, String name) {
    private static final Duration PREDECESSOR_PATIENCE = Duration.ofSeconds(60);
    private static final Path HUGE_PAGES = Path.of("/sys/kernel/mm/transparent_hugepage/enabled");

    /** Liberty's {@code WLP_USER_DIR}. */
    public Path userFolder() {
        return home.root().resolve("liberty");
    }

    public Path folder() {
        return userFolder().resolve("servers").resolve(name);
    }

    public Path log() {
        return home.logs().resolve("messages.log");
    }

    /** Writes the server's configuration. The settings are keyed as in {@code --set}. */
    public void configure(Map<String, String> settings, List<String> jvmOptions)
            throws IOException, InterruptedException {
        awaitPredecessor();
        Files.createDirectories(folder().resolve("dropins"));
        Folders.copyFile(installation.serverXml(), folder().resolve("server.xml"));
        Files.write(
                folder().resolve("jvm.options"),
                Stream.concat(hugePages().stream(), jvmOptions.stream()).toList());

        // Liberty makes each of these a system property and a variable of server.xml.
        Properties properties = new Properties();
        settings.forEach((key, value) -> properties.setProperty("mcx." + key, value));
        properties.setProperty("mcx.home", home.root().toString());
        properties.setProperty("com.ibm.ws.logging.log.directory", home.logs().toString());
        properties.setProperty("com.ibm.ws.logging.isoDateFormat", "true");
        properties.setProperty("com.ibm.ws.logging.console.format", "simple");
        properties.setProperty("com.ibm.ws.logging.console.log.level", "INFO");
        try (OutputStream out = Files.newOutputStream(folder().resolve("bootstrap.properties"))) {
            properties.store(out, "Written at each start: changes here are lost");
        }
    }

    /** The JVM's option to ask for huge pages, where Linux gives them only on request. Elsewhere it would warn. */
    public static List<String> hugePages() throws IOException {
        return Files.isReadable(HUGE_PAGES) && Files.readString(HUGE_PAGES).contains("[madvise]")
                ? List.of("-XX:+UseTransparentHugePages")
                : List.of();
    }

    /** Lays a file of the descriptors beside server.xml, which includes it if it is there, or takes it away. */
    void include(String descriptor, boolean wanted) throws IOException {
        if (wanted) {
            Folders.copyFile(installation.serverXml().resolveSibling(descriptor), folder().resolve(descriptor));
        } else {
            Files.deleteIfExists(folder().resolve(descriptor));
        }
    }

    void deploy() throws IOException {
        Folders.copyFile(installation.ear(), folder().resolve("dropins/mcx.ear"));
    }

    /**
     * Liberty's script replaces itself with the JVM, so the process that this starts is the server itself. It ignores
     * the Ctrl-C that a terminal sends to both processes, which would stop it without a drain.
     */
    public ProcessBuilder runCommand() {
        ProcessBuilder command = new ProcessBuilder(
                "sh",
                "-c",
                "trap '' INT; exec sh \"$@\"",
                "sh",
                installation.liberty().resolve("bin/server").toString(),
                "run",
                name);
        Map<String, String> environment = command.environment();
        environment.put("JAVA_HOME", System.getProperty("java.home"));
        environment.put("WLP_USER_DIR", userFolder().toString());
        environment.put("WLP_OUTPUT_DIR", userFolder().resolve("servers").toString());
        environment.put("LOG_DIR", home.logs().toString());
        return command;
    }

    /** When {@code mcx serve} is killed, its lock on the home goes at once, but its server takes a moment to stop. */
    void awaitPredecessor() throws IOException, InterruptedException {
        Path libertyLock = folder().resolve("workarea/.sLock");
        if (!Files.exists(libertyLock)) {
            return;
        }
        long deadline = System.nanoTime() + PREDECESSOR_PATIENCE.toNanos();
        try (FileChannel channel = FileChannel.open(libertyLock, WRITE)) {
            while (channel.tryLock() == null) {
                if (System.nanoTime() - deadline > 0) {
                    throw new IOException("an earlier server is still running in " + home.root());
                }
                Thread.sleep(100);
            }
        }
    }
}
