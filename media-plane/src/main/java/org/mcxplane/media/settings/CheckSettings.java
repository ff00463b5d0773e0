package org.mcxplane.media.settings;

import java.io.IOException;

/**
 * Checks settings and TLS files in a moment, before a container is started with them. Run it with the server's {@code -Dmcx.KEY=VALUE}
 * options and environment, and the jars of the EAR's {@code lib/} as class path. It exits with 0 in silence, or with 1
 * and one line on standard error.
 */
public final class CheckSettings {
    private CheckSettings() {}

    public static void main(String[] arguments) {
        try {
            TlsSettings.of(Settings.ofProcess()).load();
        } catch (IllegalArgumentException | IOException e) {
            System.err.println(e.getMessage());
            System.exit(1);
        }
    }
}
