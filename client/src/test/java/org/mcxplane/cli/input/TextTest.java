package org.mcxplane.cli.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TextTest {
    @ParameterizedTest
    @CsvSource({"UTF-8,false", "UTF-8,true", "UTF-16LE,true", "UTF-16BE,true"})
    void readsTheSameTextInEachMarkedEncoding(String charset, boolean mark) throws IOException {
        byte[] octets = ((mark ? "\ufeff" : "") + "Größe\n火\r\n").getBytes(charset);

        assertThat(Text.readAll(new ByteArrayInputStream(octets))).isEqualTo("Größe\n火");
    }

    @Test
    void refusesTextThatItWouldHaveToGuessAt() {
        for (String text : List.of("Größe", "ÿes", "þorn")) {
            assertThatThrownBy(() -> Text.readAll(new ByteArrayInputStream(text.getBytes(ISO_8859_1))))
                    .hasMessageContaining("not UTF-8");
        }
        assertThatThrownBy(() -> Text.ofArguments(List.of("Gr\ufffd\ufffde"))).hasMessageContaining("UTF-8 locale");
    }
}
