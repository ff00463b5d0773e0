package org.mcxplane.bench.relay;

import java.io.IOException;
import java.time.Duration;
import java.util.Optional;

/** Something that is measured. */
public interface Subject {
    String name();

    /** What all its processes have used so far. */
    Duration cpu() throws IOException;

    /** The JVM that it runs in, if that is one of its own and so needs warming up. */
    default Optional<Jvm> runtime() {
        return Optional.empty();
    }
}
