package org.mcxplane.cli.show;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.Test;

class ProgressBarTest {
    private final StringWriter err = new StringWriter();

    @Test
    void aLogGetsOneLineForEachTenth() {
        try (ProgressBar bar = new ProgressBar(new PrintWriter(err), false)) {
            for (long mebibytes = 1; mebibytes <= 2048; mebibytes++) {
                bar.moved(mebibytes << 20, 2L << 30);
            }
        }

        assertThat(err.toString().lines())
                .hasSize(10)
                .endsWith("[##############################] 100%    2.0 GiB of 2.0 GiB");
    }

    @Test
    void aTerminalsUnfinishedLineIsEndedForTheError() {
        try (ProgressBar bar = new ProgressBar(new PrintWriter(err), true)) {
            bar.moved(500, 1000);
        }

        assertThat(err)
                .hasToString("\r[###############...............]  50%      500 B of 1000 B" + System.lineSeparator());
    }
}
