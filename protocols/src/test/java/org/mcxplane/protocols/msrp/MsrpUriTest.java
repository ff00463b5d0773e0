package org.mcxplane.protocols.msrp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MsrpUriTest {
    @ParameterizedTest
    @CsvSource({
        "msrp://[2001:db8::1]:2855/a;tcp, MSRP://[2001:DB8:0:0:0:0:0:1]:2855/a;TCP",
        "msrp://host.example:2855/a;tcp, msrp://user@HOST.example/a;tcp;other=1"
    })
    void comparesByTheRulesOfTheRfc(String one, String other) {
        assertThat(MsrpUri.parse(one)).isEqualTo(MsrpUri.parse(other)).hasToString(one);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "msrps://h:1/a;tcp",
                "msrp://h:2/a;tcp",
                "msrp://g:1/a;tcp",
                "msrp://h:1/A;tcp",
                "msrp://h:1/a;ws"
            })
    void tellsApartSchemePortHostSessionAndTransport(String other) {
        assertThat(MsrpUri.parse(other)).isNotEqualTo(MsrpUri.parse("msrp://h:1/a;tcp"));
    }

    @Test
    void bracketsIpv6() {
        assertThat(MsrpUri.of(false, "::1", 7, "s")).hasToString("msrp://[::1]:7/s;tcp");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "sip:a@b",
                "msrp://h:1/a",
                "msrp://h:70000/a;tcp",
                "msrp://[1:2]:1/a;tcp",
                "msrp://::1:7/a;tcp"
            })
    void refusesWhatIsNoMsrpUri(String text) {
        assertThatThrownBy(() -> MsrpUri.parse(text)).hasMessageContaining("is not an MSRP URI");
    }
}
