package org.mcxplane.client;

import java.nio.file.Path;

/** A file that has arrived whole, with the size and the hash that its sender stated. */
public final class ReceivedFile {
    private final FileOffer offer;
    private final Path path;
    private final long size;
    private final String hash;

    ReceivedFile(FileOffer offer, Path path, long size, String hash) {
        this.offer = offer;
        this.path = path;
        this.size = size;
        this.hash = hash;
    }

    /** Who sent it, and what they said of it. */
    public FileOffer offer() {
        return offer;
    }

    /** A new file, directly in the download folder. */
    public Path path() {
        return path;
    }

    public long size() {
        return size;
    }

    /** Such as {@code sha-256:9f86d0…}: in the sender's algorithm, or SHA-256 if it stated no hash. */
    public String hash() {
        return hash;
    }

    /** False if the sender stated no hash to compare with. */
    public boolean hashChecked() {
        return offer.selector.strongestHash().isPresent();
    }

    @Override
    public String toString() {
        return offer.toString();
    }
}
