package org.mcxplane.cli.server;

import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The unpacked archive. Nothing is ever written to it. */
public record Installation(Path root) {
    /** The installation in whose {@code lib} folder this class lies. */
    public static Installation own() throws IOException {
        Installation own = new Installation(ownJar().resolve("../..").normalize());
        if (!Files.isRegularFile(own.ear())) {
            throw new IOException("there is no server at " + own.ear() + ": run bin/mcx of the whole archive");
        }
        return own;
    }

    static Path ownJar() {
        try {
            return Path.of(Installation.class
                    .getProtectionDomain()
                    .getCodeSource()
                    .getLocation()
                    .toURI());
        } catch (URISyntaxException e) {
            throw new IllegalStateException("the class path of mcx is not made of files", e);
        }
    }

    public Path ear() {
        return root.resolve("mcx.ear");
    }

    public Path liberty() {
        return root.resolve("liberty");
    }

    public Path serverXml() {
        return root.resolve("descriptors/server.xml");
    }

    public Path sampleDirectory() {
        return root.resolve("descriptors/directory");
    }
}
