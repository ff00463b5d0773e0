package org.mcxplane.client;

/** Follows a file on its way. Called on the thread that reads or writes the file, so it should return quickly. */
@FunctionalInterface
public interface Progress {
    /** @param total the size of the file, or -1 if its sender did not state it */
    void moved(long octets, long total);
}
