package org.mcxplane.protocols.sdp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.msrp.MsrpPath;
import org.mcxplane.protocols.msrp.MsrpUri;

/** RFC 6714 4.2 and 4.3. The path says 127.0.0.2:7, and a middlebox has changed c= and the port. */
class CemaTest {
    private static final String OURS = "msrp://127.0.0.1:2855/ours;tcp";
    private static final LocalEnd LOCAL = LocalEnd.of(MsrpUri.parse(OURS));
    private static final LocalEnd BEHIND_RELAY =
            new LocalEnd(MsrpPath.parse("msrp://127.0.0.5:1/relay;tcp " + OURS), Optional.empty(), true);
    private static final String PATH = "a=path:msrp://127.0.0.2:7/theirs;tcp";

    private static String sdp(String lines) {
        return ("v=0~c=IN IP4 127.0.0.9~m=audio 1 RTP/AVP 0~c=IN IP4 127.0.0.8~m=message 99 TCP/MSRP *~" + PATH + lines)
                .replace("~", "\r\n");
    }

    private static OfferAnswer answering(LocalEnd local, String lines) throws UnacceptableSdpException {
        MsrpDescription offer = MsrpDescription.parse(Service.SDS_SESSION, sdp(lines), Set.of(Transport.TCP));
        return OfferAnswer.answering(Service.SDS_SESSION, local, Setup.ACTIVE, offer);
    }

    private static OfferAnswer offering(LocalEnd local) {
        return OfferAnswer.offering(Service.SDS_SESSION, local, Setup.ACTPASS, Optional.empty(), Optional.empty());
    }

    @ParameterizedTest
    @CsvSource({
        "~a=msrp-cema, 127.0.0.9, 99",
        "~c=IN IP6 ::1~a=MSRP-CEMA, ::1, 99",
        "~c=IN IP4 box.example~a=msrp-cema, box.example, 99",
        "'', 127.0.0.2, 7",
        "~c=nonsense, 127.0.0.2, 7"
    })
    void connectsByTheConnectionLineOnlyUnderCema(String lines, String host, int port) throws Exception {
        OfferAnswer offerer = offering(LOCAL);
        offerer.takeAnswer(sdp(lines + "~a=setup:passive"));
        OfferAnswer answerer = answering(LOCAL, lines + "~a=setup:actpass");

        assertThat(offerer.localSdp().lines()).contains("a=msrp-cema");
        assertThat(answerer.localSdp().contains("a=msrp-cema")).isEqualTo(port == 99);
        assertThat(List.of(offerer.nextHop(), answerer.nextHop()))
                .containsOnly(InetSocketAddress.createUnresolved(host, port));
        assertThat(answerer.remotePath()).hasToString("msrp://127.0.0.2:7/theirs;tcp");
    }

    @ParameterizedTest
    @CsvSource({"~a=setup:active, false", "'', false", "~a=setup:actpass, true"})
    void fallsBackIfTheOfferersRelayConnects(String setup, boolean cema) throws Exception {
        String answer = answering(LOCAL, " msrp://127.0.0.3:9/end;tcp~a=msrp-cema" + setup)
                .localSdp();
        assertThat(answer.contains("a=msrp-cema")).isEqualTo(cema);
    }

    @Test
    void fallsBackBehindARelayOfItsOwn() throws Exception {
        assertThat(offering(BEHIND_RELAY).localSdp()).doesNotContain("cema").contains("c=IN IP4 127.0.0.5");
        assertThat(answering(BEHIND_RELAY, "~a=msrp-cema~a=setup:actpass").localSdp())
                .doesNotContain("cema");
    }

    @Test
    void refusesCemaWithoutAnAddress() {
        assertThatThrownBy(() -> answering(LOCAL, "~c=nonsense~a=msrp-cema"))
                .hasMessageContaining("c= is \"nonsense\"");
    }
}
