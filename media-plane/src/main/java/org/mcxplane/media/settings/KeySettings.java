package org.mcxplane.media.settings;

import java.nio.file.Path;
import java.time.Duration;

/** The settings of the keystore and of key transport. */
public final class KeySettings {
    static final Section SECTION = new Section();

    public static final Setting<Path> FOLDER = SECTION.define(
            "keys.folder",
            Kind.PATH,
            "keys",
            "Holds the keyring that opens the keystore. A key file that is put in its folder incoming is added, and deleted.");
    public static final Setting<Path> SECRET_FILE = SECTION.define(
            "keys.secret-file",
            Kind.PATH,
            "keystore.secret",
            "The secret that encrypts the keyring, made if absent. Keep it on another volume, and back it up apart from the home.");
    public static final Setting<Duration> POLL_INTERVAL = SECTION.define(
            "keys.poll-interval",
            Kind.TIMEOUT,
            "2s",
            "How often the folder incoming is looked at. A file is taken when two looks in a row find the same.");
    public static final Setting<Duration> CLOCK_SKEW = SECTION.define(
            "keys.clock-skew",
            Kind.time("1s", "365d"),
            "10m",
            "How far from now the time in a message with a new CSK may be. Further off, it is taken for a replay.");
    public static final Setting<Duration> MUSIK_LIFETIME = SECTION.live(
            "keys.musik-lifetime",
            Kind.time("1m", "7d"),
            "12h",
            "How long a group keeps one key on protected bearers.");

    private KeySettings() {}
}
