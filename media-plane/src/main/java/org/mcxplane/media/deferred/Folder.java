package org.mcxplane.media.deferred;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;

/**
 * The store's files. Each change is one rename or deletion, so a crash leaves one of three states: ID.record with
 * ID.part is arriving, ID.record with ID.file is whole, and ID.record alone is lost and its sender not yet told.
 */
final class Folder {
    private static final String RECORD = ".record";
    private static final String NEW_RECORD = ".record.part";
    private static final String PART = ".part";
    private static final String WHOLE = ".file";

    /** Only names that we gave are ever read or deleted. */
    private static final String ID = "????????-????-????-????-????????????";

    private final Path path;

    /** Makes the folder if it is absent, and deletes what a crash has left unfinished. */
    Folder(Path path) throws IOException {
        this.path = path;
        if (!Files.isDirectory(path)) {
            Files.createDirectories(path, permissions("rwx------"));
            force(path.toRealPath().resolve(".."));
        }
        for (String suffix : List.of(PART, NEW_RECORD, WHOLE)) {
            for (String id : ids(suffix)) {
                if (!suffix.equals(WHOLE) || Files.notExists(record(id))) {
                    Files.delete(path.resolve(id + suffix));
                }
            }
        }
    }

    List<String> records() throws IOException {
        return ids(RECORD);
    }

    private List<String> ids(String suffix) throws IOException {
        List<String> ids = new ArrayList<>();
        try (DirectoryStream<Path> files = Files.newDirectoryStream(path, ID + suffix)) {
            files.forEach(file -> ids.add(path.relativize(file).toString().substring(0, ID.length())));
        }
        return ids;
    }

    Path record(String id) {
        return path.resolve(id + RECORD);
    }

    /** Empty if there is no whole file. */
    OptionalLong size(String id) throws IOException {
        Path whole = path.resolve(id + WHOLE);
        return Files.notExists(whole) ? OptionalLong.empty() : OptionalLong.of(Files.size(whole));
    }

    long freeOctets() throws IOException {
        return Files.getFileStore(path).getUsableSpace();
    }

    /** Writes the record, and opens the file for its content. */
    FileChannel begin(String id, String record) throws IOException {
        try (FileChannel out = create(id + NEW_RECORD)) {
            write(out, UTF_8.encode(record));
            out.force(true);
        }
        Files.move(path.resolve(id + NEW_RECORD), record(id), ATOMIC_MOVE);
        return create(id + PART);
    }

    /** Once this returns, the content, the record and both their names outlast a power cut. */
    void commit(String id, FileChannel content) throws IOException {
        content.force(true);
        content.close();
        Files.move(path.resolve(id + PART), path.resolve(id + WHOLE), ATOMIC_MOVE);
        force(path);
    }

    FileChannel open(String id) throws IOException {
        return FileChannel.open(path.resolve(id + WHOLE), READ);
    }

    void deleteContent(String id) throws IOException {
        Files.deleteIfExists(path.resolve(id + WHOLE));
    }

    /** The record goes first, and for good: left alone it would say that the file was lost. */
    void delete(String id) throws IOException {
        Files.deleteIfExists(record(id));
        force(path);
        for (String suffix : List.of(NEW_RECORD, PART, WHOLE)) {
            Files.deleteIfExists(path.resolve(id + suffix));
        }
    }

    static void write(FileChannel out, ByteBuffer octets) throws IOException {
        while (octets.hasRemaining()) {
            out.write(octets);
        }
    }

    private FileChannel create(String name) throws IOException {
        return FileChannel.open(path.resolve(name), Set.of(CREATE_NEW, WRITE), permissions("rw-------"));
    }

    private void force(Path folder) throws IOException {
        if (isPosix()) {
            try (FileChannel names = FileChannel.open(folder, READ)) {
                names.force(true);
            }
        }
    }

    private FileAttribute<?>[] permissions(String mode) {
        return isPosix()
                ? new FileAttribute<?>[] {PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(mode))}
                : new FileAttribute<?>[0];
    }

    private boolean isPosix() {
        return path.getFileSystem().supportedFileAttributeViews().contains("posix");
    }
}
