package org.mcxplane.cli.server;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import org.mcxplane.protocols.text.Printable;

/** The folder that holds all state of one server, locked for as long as it is open. */
public final class Home implements Closeable {
    private static final String FORMAT = "mcx-home 1";

    private final Path root;
    private final FileChannel lock;

    private Home(Path root, FileChannel lock) {
        this.root = root;
        this.lock = lock;
    }

    /** Opens the home, and makes it if it is absent. */
    public static Home open(Path folder) throws IOException {
        Path root = folder.toAbsolutePath().normalize();
        if (!Files.exists(root)) {
            Files.createDirectories(root);
        } else if (!Files.isDirectory(root)) {
            throw new NotDirectoryException(root.toString());
        }
        FileChannel lock = FileChannel.open(root.resolve("lock"), CREATE, WRITE);
        try {
            if (lock.tryLock() == null) {
                throw new IOException("another server is running in " + root + ": give each its own --home");
            }
            checkFormat(root.resolve("format"));
            return new Home(root, lock);
        } catch (IOException e) {
            lock.close();
            throw e;
        }
    }

    private static void checkFormat(Path file) throws IOException {
        String format = Files.exists(file) ? Files.readString(file, ISO_8859_1).strip() : "";
        if (format.isEmpty()) {
            Files.writeString(file, FORMAT + "\n");
        } else if (!format.equals(FORMAT)) {
            throw new IOException(file + " says " + Printable.quoted(format) + ", and this release reads only \""
                    + FORMAT + "\": use the release that wrote it, or another --home");
        }
    }

    public Path root() {
        return root;
    }

    public Path directory() {
        return root.resolve("directory");
    }

    public Path logs() {
        return root.resolve("logs");
    }

    public boolean hasDirectory() {
        return Files.exists(directory());
    }

    /** Gives a new home its directory: all of the source, or, if the copy is interrupted, none. */
    public void seedDirectory(Path source) throws IOException {
        if (!Files.isDirectory(source.toRealPath())) {
            throw new NotDirectoryException(source.toString());
        }
        if (root.toRealPath().startsWith(source.toRealPath())) {
            throw new IOException("the home " + root + " must lie outside the directory " + source);
        }
        Path partial = root.resolve("directory.partial");
        Folders.delete(partial);
        Folders.copy(source, partial);
        Files.move(partial, directory(), StandardCopyOption.ATOMIC_MOVE);
    }

    @Override
    public void close() throws IOException {
        lock.close();
    }
}
