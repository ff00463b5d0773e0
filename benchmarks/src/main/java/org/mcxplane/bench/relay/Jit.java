package org.mcxplane.bench.relay;

import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.List;

/**
 * The optimising compiler of a JVM, which has the generator's core until this is closed. Beside the JVM's other threads
 * it gets as little as a tenth of theirs, and would need many minutes.
 */
public final class Jit implements Closeable {
    private static final String THREAD = "C2 Compiler";

    private final Machine machine;
    private final long pid;
    private final List<Long> threads;

    public Jit(Machine machine, Jvm jvm) throws IOException {
        this.machine = machine;
        pid = jvm.pid();
        threads = Proc.threadsNamed(pid, THREAD);
        moveTo(machine.generatorCore());
    }

    /** What it has used so far. */
    public Duration cpu() throws IOException {
        Duration sum = Duration.ZERO;
        for (long thread : threads) {
            sum = sum.plus(Proc.cpu(pid, thread));
        }
        return sum;
    }

    private void moveTo(int core) throws IOException {
        for (long thread : threads) {
            Child.output("taskset", "--cpu-list", "--pid", Integer.toString(core), Long.toString(thread));
        }
    }

    @Override
    public void close() throws IOException {
        moveTo(machine.relayCore());
    }
}
