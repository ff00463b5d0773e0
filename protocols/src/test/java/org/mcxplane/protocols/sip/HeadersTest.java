package org.mcxplane.protocols.sip;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mcxplane.protocols.mcdata.MalformedMessageException;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.mcdata.WarningCode;

class HeadersTest {
    @Test
    void namesTheServiceInAcceptContactAndContact() {
        assertThat(FeatureTags.acceptContact(Service.SDS_SESSION))
                .containsExactly(
                        "*;+g.3gpp.mcdata.sds;require;explicit",
                        "*;+g.3gpp.icsi-ref=\"urn%3Aurn-7%3A3gpp-service.ims.icsi.mcdata.sds\";require;explicit");
        assertThat(FeatureTags.contactParameters(Service.FILE_DISTRIBUTION))
                .isEqualTo(";+g.3gpp.mcdata.fd;+g.3gpp.icsi-ref=\"urn%3Aurn-7%3A3gpp-service.ims.icsi.mcdata.fd\"");
    }

    @Test
    void findsTheServiceInAnySpellingButNeedsBothTags() {
        String icsi = "* ; +g.3gpp.icsi-ref = \"x,urn%3aurn-7:3gpp-service.ims.icsi.mcdata.fd\"";

        assertThat(FeatureTags.isRequested(Service.FILE_DISTRIBUTION, List.of("*;+G.3gpp.mcdata.fd, " + icsi)))
                .isTrue();
        assertThat(FeatureTags.isRequested(Service.FILE_DISTRIBUTION, List.of(icsi)))
                .isFalse();
        assertThat(FeatureTags.namesIcsi(Service.STANDALONE_SDS, List.of(icsi))).isFalse();
    }

    @Test
    void writesAndReadsAWarning() {
        assertThat(WarningHeader.of(WarningCode.NOT_GROUP_MEMBER).value("mcx.example"))
                .isEqualTo("399 mcx.example \"116 user is not part of the MCData group\"");
        assertThat(WarningHeader.parse("399 [::1]:5060 \"231 \\\"later\\\"\", 399 b \"110 no\"")
                        .flatMap(WarningHeader::code))
                .contains(WarningCode.USER_DEFERRED);
        assertThat(WarningHeader.parse("399 nothing")).isEmpty();
    }

    @Test
    void aCauseCannotEndTheWarningHeader() {
        assertThat(new WarningHeader("a\"\r\nVia: x\\").value("h")).isEqualTo("399 h \"a'/r/nVia: x/\"");
    }

    /** RFC 4028 9, table 2. */
    @ParameterizedTest
    @CsvSource({
        ",,true,1800;refresher=uac",
        ",,false,1800;refresher=uas",
        "120,,true,120;refresher=uac",
        "120 ; Refresher=UAS,,true,120;refresher=uas",
        "120;refresher=uac,,false,120;refresher=uas",
        "7200,,true,1800;refresher=uac",
        "7200,3600,true,3600;refresher=uac",
        ",3600,true,3600;refresher=uac"
    })
    void answersASessionTimer(String asked, String minSe, boolean supported, String expected) throws Exception {
        SessionTimer ours = SessionTimer.of(SessionTimer.RECOMMENDED, SessionTimer.Refresher.UAC);

        assertThat(ours.answer(asked, minSe, supported).value()).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource({"1800,900,1768", "90,45,60"})
    void refreshesAtHalfAndExpiresShortlyBeforeTheEnd(int interval, int refresh, int expiry) {
        SessionTimer timer = SessionTimer.of(Duration.ofSeconds(interval));

        assertThat(timer.refreshAfter()).hasSeconds(refresh);
        assertThat(timer.expireAfter()).hasSeconds(expiry);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "0", "-1", "soon", "99999999999999999999"})
    void refusesAnIntervalThatIsNoPositiveNumber(String value) {
        assertThatThrownBy(() -> SessionTimer.parse(value)).isInstanceOf(MalformedMessageException.class);
    }
}
