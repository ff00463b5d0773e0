package org.mcxplane.protocols.text;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class PrintableTest {
    @Test
    void spellsOutWhatCouldDriveATerminalOrForgeALine() {
        assertThat(Printable.line("a\u001b[2J\u009b\r\n\u202eb")).isEqualTo("a\\u001b[2J\\u009b\\r\\n\\u202eb");
    }

    @Test
    void leavesTextInAnyScript() {
        assertThat(Printable.line("Feuer \u00fc \u706b \ud83d\udd25")).isEqualTo("Feuer \u00fc \u706b \ud83d\udd25");
    }

    @Test
    void quotesOnlyTheStartOfALongValue() {
        assertThat(Printable.quoted("x".repeat(5000))).isEqualTo('"' + "x".repeat(120) + "...\"");
    }
}
