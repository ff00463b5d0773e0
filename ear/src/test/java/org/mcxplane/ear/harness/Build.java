package org.mcxplane.ear.harness;

import java.nio.file.Path;
import org.mcxplane.cli.server.Installation;

/** What the build has made. The tests run in the folder of the ear module. */
public final class Build {
    public static final Path TARGET = Path.of("target").toAbsolutePath();

    /** The content of the archive. */
    public static final Installation INSTALLATION = new Installation(TARGET.resolve("mcx"));

    private Build() {}
}
