package org.mcxplane.media.directory;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FolderWatchTest {
    @Test
    void tellsOnceAndOnlyWhenACopyHasEnded(@TempDir Path folder) throws IOException {
        FolderWatch watch = new FolderWatch(folder);
        assertThat(watch.hasSettledAnew()).isFalse();
        Files.writeString(folder.resolve("a.xml"), "a");
        assertThat(watch.hasSettledAnew()).isFalse();
        Files.writeString(Files.createDirectory(folder.resolve("users")).resolve("b.xml"), "b");
        assertThat(watch.hasSettledAnew()).isFalse();
        assertThat(watch.hasSettledAnew()).isTrue();
        assertThat(watch.hasSettledAnew()).isFalse();
    }

    @Test
    void seesALinkThatIsSwapped(@TempDir Path folder) throws IOException {
        for (String version : new String[] {"1", "2"}) {
            Files.writeString(Files.createDirectory(folder.resolve(version)).resolve("a.xml"), version);
        }
        Path link = Files.createSymbolicLink(folder.resolve("current"), Path.of("1"));
        FolderWatch watch = new FolderWatch(link);
        Files.delete(link);
        Files.createSymbolicLink(link, Path.of("2"));
        assertThat(watch.hasSettledAnew()).isFalse();
        assertThat(watch.hasSettledAnew()).isTrue();
    }
}
