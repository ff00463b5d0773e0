package org.mcxplane.protocols.documents;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.mcxplane.protocols.mcdata.McdataId;

/** A copy of the sample directory, to edit as an operator would. */
record Sample(Path folder) {
    static final String ALICE = "users/alice.xml";
    static final String FIRE = "groups/fire.xml";
    static final String SERVICE = "service-configuration.xml";

    static Sample copyTo(Path folder) throws IOException {
        Path source = Path.of("../descriptors/directory");
        try (Stream<Path> files = Files.walk(source)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                new Sample(folder).write(source.relativize(file).toString(), Files.readString(file));
            }
        }
        return new Sample(folder);
    }

    static McdataId id(String name) {
        return new McdataId("sip:" + name + "@mcx.example");
    }

    String text(String file) throws IOException {
        return Files.readString(folder.resolve(file));
    }

    void write(String file, String text) throws IOException {
        Files.createDirectories(folder.resolve(file).getParent());
        Files.writeString(folder.resolve(file), text);
    }

    void edit(String file, String regex, String replacement) throws IOException {
        assertThat(text(file)).containsPattern(regex);
        write(file, text(file).replaceAll(regex, replacement));
    }

    Documents read() throws IOException {
        return Documents.read(folder);
    }

    UserProfile user(String name) throws IOException {
        return read().user(id(name)).orElseThrow();
    }

    Group fire() throws IOException {
        return read().group(id("fire")).orElseThrow();
    }
}
