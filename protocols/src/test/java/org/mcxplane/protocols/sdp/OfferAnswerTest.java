package org.mcxplane.protocols.sdp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.CharRange;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.msrp.MsrpPath;
import org.mcxplane.protocols.msrp.MsrpUri;
import org.mcxplane.protocols.tls.Fingerprint;

class OfferAnswerTest {
    private static final LocalEnd LOCAL = LocalEnd.of(MsrpUri.parse("msrp://127.0.0.1:2855/ours;tcp"));
    private static final Set<Transport> PLAIN = Set.of(Transport.TCP);
    private static final String HEAD = "v=0~o=- 18446744073709551615 1 IN IP4 h~s=-~c=IN IP4 127.0.0.9~t=0 0~";
    private static final String STREAM = "m=message 7 TCP/MSRP *~a=path:msrp://127.0.0.2:7/theirs;tcp~";
    private static final String SELECTOR =
            "a=file-selector:name:\"My %22cool%22 100% café.jpg\" type:image/jpeg;q=\"a b\""
                    + " size:32349 hash:sha-1:72:24:5F:E8:65:3D:DA:F3:71:36:2F:86:D4:71:91:3E:E4:A2:CE:2E";
    private static final String FILE = SELECTOR + "~a=file-transfer-id:Q6LM~a=file-date:creation:\"Mon, 15 May 2006"
            + " 15:01:31 +0300\"~a=key-mgmt:mikey AQ+/==~";

    private static String sdp(String media) {
        return (HEAD + media).replace("~", "\r\n");
    }

    private static OfferAnswer answering(Service service, String media) throws UnacceptableSdpException {
        return OfferAnswer.answering(
                service, LOCAL, Setup.PASSIVE, MsrpDescription.parseOffer(service, sdp(media), PLAIN));
    }

    private static OfferAnswer offering(Service service, Optional<FileTransfer> file) {
        return OfferAnswer.offering(service, LOCAL, Setup.ACTPASS, file, Optional.empty());
    }

    @Test
    void answersOverTlsWhereOfferedWithItsFingerprintAndThePathThatItRelaysFor() throws Exception {
        String digest = "AB:".repeat(31) + "CD";
        MsrpDescription offer = MsrpDescription.parse(
                Service.FILE_DISTRIBUTION,
                sdp(STREAM
                        + "m=message 8 TCP/TLS/MSRP *~a=path:msrps://h:8/s;tcp~a=fingerprint:md5 00~a=fingerprint:SHA-256 "
                        + digest + "~"),
                Set.of(Transport.values()));
        LocalEnd local = new LocalEnd(
                MsrpPath.parse("msrps://pf:1/a;tcp msrps://cf:2/b;tcp"),
                Optional.of(new Fingerprint("sha-1", "EF:".repeat(19) + "EF")));

        OfferAnswer end = OfferAnswer.answering(Service.SDS_SESSION, local, Setup.PASSIVE, offer);

        assertThat(end.localSdp().lines())
                .contains(
                        "c=IN IP4 pf",
                        "m=message 0 TCP/MSRP *",
                        "m=message 1 TCP/TLS/MSRP *",
                        "a=path:msrps://pf:1/a;tcp msrps://cf:2/b;tcp",
                        "a=fingerprint:sha-1 " + "EF:".repeat(19) + "EF");
        assertThat(end.agreed(Optional.empty()).fingerprints()).containsExactly(new Fingerprint("sha-256", digest));
    }

    @Test
    void refusesAnAnswerThatDropsTls() {
        OfferAnswer end = OfferAnswer.offering(
                Service.SDS_SESSION,
                LocalEnd.of(MsrpUri.of(true, "h", 1, "s")),
                Setup.ACTPASS,
                Optional.empty(),
                Optional.empty());

        assertThatThrownBy(() -> end.takeAnswer(sdp(STREAM))).hasMessageContaining("MSRP over TCP is not taken here");
    }

    @Test
    void offersAStandaloneSdsOverIpv6() {
        OfferAnswer end = OfferAnswer.offering(
                Service.STANDALONE_SDS,
                LocalEnd.of(MsrpUri.of(false, "::1", 9, "s")),
                Setup.ACTPASS,
                Optional.empty(),
                Optional.empty());

        assertThat(end.localSdp().replaceFirst("o=- \\d+", "o=- N").split("\r\n"))
                .containsExactly(
                        "v=0",
                        "o=- N 1 IN IP6 ::1",
                        "s=-",
                        "c=IN IP6 ::1",
                        "t=0 0",
                        "m=message 9 TCP/MSRP *",
                        "a=sendonly",
                        "a=path:msrp://[::1]:9/s;tcp",
                        "a=accept-types:application/vnd.3gpp.mcdata-signalling application/vnd.3gpp.mcdata-payload",
                        "a=setup:actpass",
                        "a=msrp-cema");
    }

    @ParameterizedTest
    @CsvSource({
        "STANDALONE_SDS,a=sendonly~,recvonly",
        "STANDALONE_SDS,'',recvonly",
        "FILE_DISTRIBUTION,a=sendrecv~,recvonly",
        "SDS_SESSION,'',sendrecv",
        "SDS_SESSION,a=sendonly~,recvonly",
        "SDS_SESSION,a=recvonly~,sendonly",
        "SDS_SESSION,a=inactive~,inactive"
    })
    void mirrorsTheDirection(Service service, String offered, String answered) throws Exception {
        assertThat(answering(service, STREAM + offered).localSdp()).contains("\r\na=" + answered + "\r\n");
    }

    @ParameterizedTest
    @CsvSource({
        "a=setup:actpass~,passive",
        "a=setup:active~,passive",
        "a=setup: PASSIVE~,active",
        "a=setup:holdconn~,passive",
        "'',passive"
    })
    void takesTheRoleThatTheOfferLeaves(String offered, String role) throws Exception {
        OfferAnswer end = answering(Service.SDS_SESSION, STREAM + offered);

        assertThat(end.localSdp()).contains("a=setup:" + role);
        assertThat(end.isActive()).isEqualTo(role.equals("active"));
    }

    @ParameterizedTest
    @CsvSource({"a=setup:passive~,true", "a=setup:active~,false", "'',true"})
    void theOffererConnectsUnlessTheAnswerIsActive(String answered, boolean active) throws Exception {
        OfferAnswer end = offering(Service.SDS_SESSION, Optional.empty());
        end.takeAnswer(sdp(STREAM + answered));

        assertThat(end.isActive()).isEqualTo(active);
        assertThat(end.remotePath()).hasToString("msrp://127.0.0.2:7/theirs;tcp");
    }

    @Test
    void turnsOtherStreamsDownInTheirPlaces() throws Exception {
        String answer = answering(
                        Service.SDS_SESSION,
                        "a=sendonly~m=audio 4000 RTP/AVP 0 96~a=inactive~" + STREAM + "m=message 8 TCP/TLS/MSRP *~")
                .localSdp();

        assertThat(answer.lines().filter(line -> line.startsWith("m=")))
                .containsExactly("m=audio 0 RTP/AVP 0 96", "m=message 2855 TCP/MSRP *", "m=message 0 TCP/TLS/MSRP *");
        assertThat(answer).contains("a=recvonly");
    }

    @Test
    void theVersionRisesOnlyWhenTheAnswerChanges() throws Exception {
        OfferAnswer end = answering(Service.SDS_SESSION, STREAM + "a=setup:actpass~");
        String first = end.localSdp();

        assertThat(end.answerAgain(sdp(STREAM + "a=setup:actpass~"))).isEqualTo(first);
        assertThat(end.answerAgain(sdp(STREAM + "a=sendonly~")))
                .isEqualTo(first.replace(" 1 IN", " 2 IN").replace("sendrecv", "recvonly"));
        assertThat(end.sends()).isFalse();
    }

    @Test
    void aNewPathMayChangeWhoConnects() throws Exception {
        OfferAnswer end = answering(Service.SDS_SESSION, STREAM);
        String moved = sdp(STREAM.replace("theirs", "other") + "a=setup:passive~");

        assertThatThrownBy(() -> end.requireSamePath(moved)).hasMessageContaining("a=path has changed");
        assertThat(end.answerAgain(moved)).contains(" 2 IN", "a=setup:active");
        assertThat(end.remotePath()).hasToString("msrp://127.0.0.2:7/other;tcp");
    }

    @Test
    void refusesOtherRolesOnTheSamePathAndLeavesTheSessionAsItWas() throws Exception {
        OfferAnswer end = answering(Service.SDS_SESSION, STREAM);
        String first = end.localSdp();

        assertThatThrownBy(() -> end.answerAgain(sdp(STREAM + "a=setup:passive~")))
                .hasMessageContaining("a=setup has changed");
        assertThat(end.localSdp()).isEqualTo(first);
    }

    @Test
    void readsAFileAndPassesItsAttributesOnUnchanged() throws Exception {
        MsrpDescription offer = MsrpDescription.parse(Service.FILE_DISTRIBUTION, sdp(STREAM + FILE), PLAIN);
        FileSelector file = offer.file().orElseThrow().selector();

        assertThat(file.name()).contains("My \"cool\" 100% café.jpg");
        assertThat(file.type()).contains("image/jpeg");
        assertThat(file.size()).hasValue(32_349);
        assertThat(file.strongestHash().orElseThrow()).hasToString("sha-1:72245fe8653ddaf371362f86d471913ee4a2ce2e");
        assertThat(OfferAnswer.offering(
                                Service.FILE_DISTRIBUTION, LOCAL, Setup.ACTPASS, offer.file(), offer.keyManagement())
                        .localSdp())
                .endsWith(FILE.replace("~", "\r\n"));
        assertThat(answering(Service.FILE_DISTRIBUTION, STREAM + FILE).localSdp())
                .endsWith(SELECTOR + "\r\na=file-transfer-id:Q6LM\r\n");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "m=audio 4000 RTP/AVP 0~|no MSRP stream",
                "m=message 0 TCP/MSRP *~|no MSRP stream",
                "m=message 7 TCP/TLS/MSRP *~a=path:msrps://h:7/s;tcp~|TLS is not taken here",
                "m=message 7 TCP/MSRP *~a=path:msrps://h:7/s;tcp~|expected msrp:",
                "m=message 7 TCP/MSRP *~|no a=path",
                "m=message 7 TCP/MSRP *~a=path:http://h~|not an MSRP URI",
                "m=message x TCP/MSRP *~|line \"m=message x TCP/MSRP *\" is malformed",
                "m=message 70000 TCP/MSRP *~|port 70000",
                "STREAMgarbage~|line \"garbage\" is malformed",
                "STREAMa=recvonly~|does not send",
                "STREAMa=accept-types:text/plain~|a=accept-types",
                "STREAMa=file-selector:size:-1~|size \"-1\"",
                "STREAMa=file-selector:size:1 size:9~|two sizes",
                "STREAMa=file-selector:name:\"open~|a=file-selector is malformed",
                "STREAMa=file-selector:hash:sha-256:AB~|not 32 octets",
                "STREAMa=file-selector:size:9~a=file-range:5-8~|only a whole file",
                "STREAMa=file-selector:size:9~a=file-range:10-*~|only a whole file",
                "STREAMa=file-selector:size:9~a=file-range:0-9~|only a whole file",
                "STREAMa=file-selector:name:\"a\"~a=file-range:5-*~|whose size is stated"
            })
    void namesWhatIsWrongWithAnOffer(String media, String cause) {
        assertThatThrownBy(() -> answering(Service.STANDALONE_SDS, media.replace("STREAM", STREAM)))
                .isInstanceOf(UnacceptableSdpException.class)
                .hasMessageContaining(cause);
    }

    @Property(seed = "1", tries = 300)
    void anyFileNameSurvivesAnOffer(@ForAll @CharRange(from = 0, to = 0x17f) @StringLength(max = 30) String name)
            throws Exception {
        FileSelector file = new FileSelector(Optional.of(name), Optional.of("a/b"), OptionalLong.of(0), List.of());
        String offer = offering(Service.FILE_DISTRIBUTION, Optional.of(FileTransfer.of(file, Instant.EPOCH)))
                .localSdp();

        assertThat(offer).contains("a=file-date:creation:\"Thu, 01 Jan 1970 00:00:00 +0000\"");
        assertThat(MsrpDescription.parse(Service.FILE_DISTRIBUTION, offer, PLAIN)
                        .file()
                        .orElseThrow()
                        .selector())
                .isEqualTo(file);
    }

    @Property(seed = "2", tries = 3000)
    void aDamagedOfferIsAnsweredOrRefusedOnOneLine(
            @ForAll @IntRange(max = 100_000) int at, @ForAll @CharRange(from = 0, to = 0x90) char damage) {
        StringBuilder media = new StringBuilder("m=audio 1/2 RTP/AVP 0~" + STREAM + FILE);
        media.setCharAt(at % media.length(), damage);
        try {
            assertThat(answering(Service.FILE_DISTRIBUTION, media.toString()).localSdp())
                    .contains("a=path:" + LOCAL.path());
        } catch (UnacceptableSdpException refused) {
            assertThat(refused.getMessage()).hasLineCount(1);
        }
    }
}
