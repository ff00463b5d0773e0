package org.mcxplane.cli;

/** Runs an action if the program is stopped by Ctrl-C or SIGTERM before {@link #withdraw} is called. */
final class OnSignal {
    private final Thread hook;

    OnSignal(Runnable action) {
        hook = new Thread(action, "stop");
        Runtime.getRuntime().addShutdownHook(hook);
    }

    /** If the signal has come, this waits for the action, so that the command does not report what that causes. */
    void withdraw() throws InterruptedException {
        try {
            Runtime.getRuntime().removeShutdownHook(hook);
        } catch (IllegalStateException stopping) {
            hook.join();
        }
    }
}
