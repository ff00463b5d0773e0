package org.mcxplane.protocols.sds;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mcxplane.protocols.mcdata.MalformedMessageException;

class BoundaryTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "multipart/mixed;boundary=a-1|a-1",
                "multipart/mixed ;\tBOUNDARY = \"a b;c\" ; x=y|a b;c",
                "multipart/mixed;charset=x;boundary=a;y=z|a",
                "multipart/mixed;boundary=a (comment)|a",
                "multipart/mixed;boundaryx=a;xboundary=b;boundary=c|c",
                "multipart/mixed;boundary=\"\";boundary=b|b"
            })
    void readsEverySpelling(String contentType, String boundary) throws MalformedMessageException {
        assertThat(Boundary.of(contentType)).isEqualTo(boundary);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", ";", ";boundary", ";boundary=", ";boundary=\"", ";boundary=\"open", " boundary=a"})
    void refusesATypeThatNamesNone(String parameters) {
        assertThatThrownBy(() -> Boundary.of("multipart/mixed" + parameters)).hasMessageContaining("names no boundary");
    }
}
