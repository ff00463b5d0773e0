package org.mcxplane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.NoSuchFileException;
import java.util.concurrent.ExecutionException;
import org.junit.jupiter.api.Test;

class McxTest {
    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    @Test
    void printsHelp() {
        assertThat(mcx("--help")).isZero();
        assertThat(out.toString()).contains("Usage: mcx");
    }

    @Test
    void showsUsageAndFailsWithoutACommand() {
        assertThat(mcx()).isEqualTo(2);
        assertThat(err.toString()).contains("Commands:");
    }

    @Test
    void namesAnUnknownOptionInOneHarmlessLine() {
        assertThat(mcx("--no\u001b[2J\nsuch")).isEqualTo(2);
        assertThat(err.toString()).hasLineCount(1).contains("--no\\u001b[2J\\nsuch");
    }

    @Test
    void saysWhatIsWrongWithAFile() {
        assertThat(Failures.cause(new ExecutionException(new NoSuchFileException("plan.pdf"))))
                .isEqualTo("plan.pdf: no such file or folder");
    }

    private int mcx(String... args) {
        return Mcx.run(new PrintWriter(out), new PrintWriter(err), args);
    }
}
