package org.mcxplane.sip.routing;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ViasTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            SIP/2.0/TCP 192.0.2.1:5060;branch=z9hG4bK1                   | 192.0.2.1
            sip / 2.0 / udp [2001:db8::1]:5060;rport                     | [2001:db8::1]
            SIP/2.0/TCP 192.0.2.1;branch=z9hG4bK1; Received = 192.0.2.9  | 192.0.2.1 192.0.2.9
            SIP/2.0/TCP [2001:db8::9];received=192.0.2.1                 | [2001:db8::9] 192.0.2.1
            SIP/2.0/TCP a.example;received=192.0.2.1;received=192.0.2.9  | 192.0.2.1 192.0.2.9
            SIP/2.0/TCP 192.0.2.1, SIP/2.0/UDP 192.0.2.9                 | 192.0.2.1 192.0.2.9
            nonsense                                                     | ''
            """)
    void namesEveryAddressThatMayBeASenders(String via, String senders) {
        assertThat(Vias.senders(via)).containsExactly(senders.split(" "));
    }
}
