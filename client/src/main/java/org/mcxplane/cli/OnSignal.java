package org.mcxplane.cli;

import java.util.List;

/** Runs some steps if the program is stopped by Ctrl-C or SIGTERM before {@link #withdraw} is called. */
final class OnSignal {
    private final Thread hook;

    OnSignal(Runnable... steps) {
        hook = new Thread(() -> List.of(steps).forEach(Runnable::run), "stop");
        Runtime.getRuntime().addShutdownHook(hook);
    }

    /** If the signal has come, this waits for the steps, so that the command does not report what they cause. */
    void withdraw() throws InterruptedException {
        try {
            Runtime.getRuntime().removeShutdownHook(hook);
        } catch (IllegalStateException stopping) {
            hook.join();
        }
    }
}
