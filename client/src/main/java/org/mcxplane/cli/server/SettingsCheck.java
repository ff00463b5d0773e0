package org.mcxplane.cli.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Asks the EAR's own catalogue about the settings, which takes a moment where the container's start takes seconds. */
public final class SettingsCheck {
    private static final String MAIN_CLASS = "org.mcxplane.media.settings.CheckSettings";

    private SettingsCheck() {}

    /** Fails with the catalogue's words if a key is unknown, or a value or a TLS file is wrong. */
    public static void run(Installation installation, Home home, ServerSettings settings)
            throws IOException, InterruptedException {
        Path libraries = home.root().resolve("liberty/settings-check");
        try (FileSystem ear = FileSystems.newFileSystem(installation.ear())) {
            Folders.copy(ear.getPath("lib"), libraries);
            List<String> command = new ArrayList<>(List.of(
                    Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                    "-XX:TieredStopAtLevel=1",
                    "-Dfile.encoding=UTF-8",
                    "-cp",
                    "./*"));
            settings.values().forEach((key, value) -> command.add("-Dmcx." + key + "=" + value));
            command.add("-Dmcx.home=" + home.root());
            command.add(MAIN_CLASS);
            Process check = new ProcessBuilder(command)
                    .directory(libraries.toFile())
                    .redirectErrorStream(true)
                    .start();
            List<String> lines = check.inputReader(UTF_8).lines().toList();
            if (check.waitFor() != 0) {
                // The JVM may have had its say first.
                throw new IOException(
                        lines.isEmpty() ? "the settings could not be checked" : lines.get(lines.size() - 1));
            }
        } finally {
            Folders.delete(libraries);
        }
    }
}
