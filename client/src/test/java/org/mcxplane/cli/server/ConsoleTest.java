package org.mcxplane.cli.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class ConsoleTest {
    private final List<String> warnings = new ArrayList<>();
    private final Console console = new Console(warnings::add);

    @Test
    void isReadyOnlyWhenApplicationAndContainerAre() {
        log('W', "an early warning");
        log('I', "MCX media plane is ready: SIP on 127.0.0.1, MSRP on [::1]:2855");
        assertThat(console.started()).isNotDone();
        assertThat(warnings).isEmpty();

        log('A', "CWWKF0011I: The mcx server is ready to run a smarter planet.");

        assertThat(console.started()).isCompletedWithValue("MSRP on [::1]:2855");
        assertThat(warnings).containsExactly("2030-01-02T03:04:05.678+0000 warning: an early warning");
    }

    @Test
    void givesOnlyTheFirstCauseOfAFailedStart() {
        log('W', "an early warning");
        log('E', "MCX media plane cannot start: port 2855 is busy");
        log('E', "SRVE0271E: Uncaught init() exception");

        assertThatThrownBy(console.started()::join).hasRootCauseMessage("port 2855 is busy");
        assertThat(warnings).isEmpty();
    }

    @Test
    void takesAnErrorOfTheContainerForAFailedStart() {
        log('E', "CWWKO0221E: TCP Channel initialization did not succeed");

        assertThatThrownBy(console.started()::join).hasMessageContaining("CWWKO0221E");
    }

    @Test
    void goesOnStartingWhenARequestComesTooEarly() {
        log(
                'E',
                "CWSCT0017E: Mapping for nonexisting siplet: Method=PUBLISH, callID=1@127.0.4.1, Application: Unknown.");

        assertThat(console.started()).isNotDone();
    }

    @Test
    void quotesTheLastWordsOfTheJvm() {
        console.read("an older line");
        log('I', "all is well");
        console.read("Terminating due to java.lang.OutOfMemoryError: Java heap space");

        assertThat(console.ended(3))
                .isEqualTo("the server ended with status 3: Terminating due to java.lang.OutOfMemoryError:"
                        + " Java heap space");
    }

    @Test
    @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void neverWaitsForATerminalThatIsPaused() throws InterruptedException {
        CompletableFuture<Void> resumed = new CompletableFuture<>();
        List<String> shown = new CopyOnWriteArrayList<>();
        WarningRelay relay = new WarningRelay(line -> {
            resumed.join();
            shown.add(line);
        });

        for (int i = 0; i < 50_000; i++) {
            relay.accept("line " + i);
        }
        resumed.complete(null);
        relay.finish();

        assertThat(List.copyOf(shown)).startsWith("line 0").hasSizeLessThan(50_000);
    }

    private void log(char level, String message) {
        console.read("[2030-01-02T03:04:05.678+0000] 0000002a org.mcxplane.Example    " + level + " " + message);
    }
}
