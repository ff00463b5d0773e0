package org.mcxplane.protocols.sip;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.util.List;
import java.util.UUID;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mcxplane.protocols.mcdata.FdSignalling;
import org.mcxplane.protocols.mcdata.MalformedMessageException;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mcdata.McdataInfo;
import org.mcxplane.protocols.mcdata.MediaTypes;
import org.mcxplane.protocols.mcdata.RequestType;

class McdataBodiesTest {
    private static final McdataBodies INVITE = McdataBodies.NONE
            .withSdp("v=0\r\n")
            .withInfo(McdataInfo.EMPTY
                    .withRequestType(RequestType.GROUP_FD)
                    .withRequestUri(new McdataId("sip:a&b@mcx.example"))
                    .withCallingUser(new McdataId("sip:zoë@mcx.example"))
                    .withCallingGroup(new McdataId("sip:fire@mcx.example"))
                    .withClientId("urn:uuid:<1>"))
            .withTarget(new McdataId("sip:o'brien@mcx.example"))
            .withSignalling(FdSignalling.of(Instant.EPOCH, new UUID(0x0d0a0d0a2d2dL, 1), new UUID(2, 0x0d0aL)));

    private static byte[] wire(String text) {
        return text.replace("~", "\r\n").getBytes(ISO_8859_1);
    }

    @Test
    void readsWhatItWrites() throws Exception {
        MimeBody body = INVITE.write();

        assertThat(McdataBodies.read(body.contentType(), body.bytes())).isEqualTo(INVITE);
    }

    @Test
    void readsAPeersBodyWithPrefixesPreambleAndOtherParts() throws Exception {
        McdataBodies read = McdataBodies.read("Multipart/Mixed; boundary=\"a b\"", wire("""
                preamble~--a b~content-type: Application/Resource-Lists+XML; charset=utf-8~~\
                <r:resource-lists xmlns:r="urn:ietf:params:xml:ns:resource-lists"><r:list><r:list>\
                <r:entry uri="sip:bob@MCX.example"/></r:list></r:list></r:resource-lists>\
                ~--a b~Content-Type: application/vnd.3gpp.mcdata-location-info+xml~~<x/>\
                ~--a b~Content-Type: application/vnd.3gpp.mcdata-info+xml~~\
                <i:mcdatainfo xmlns:i="urn:3gpp:ns:mcdataInfo:1.0"><i:mcdata-Params>\
                <i:request-type> one-to-one-sds </i:request-type>\
                <i:mcdata-calling-user-id><i:mcdataURI>sip:alice@mcx.example</i:mcdataURI></i:mcdata-calling-user-id>\
                </i:mcdata-Params></i:mcdatainfo>~--a b--"""));

        assertThat(read.targets()).containsExactly(new McdataId("sip:bob@mcx.example"));
        assertThat(read.info())
                .contains(McdataInfo.EMPTY
                        .withRequestType(RequestType.ONE_TO_ONE_SDS)
                        .withCallingUser(new McdataId("sip:alice@mcx.example")));
    }

    @Test
    void readsASingleBodyInUtf16() throws Exception {
        byte[] info = "<mcdatainfo xmlns='urn:3gpp:ns:mcdataInfo:1.0'/>".getBytes(UTF_16);

        assertThat(McdataBodies.read(MediaTypes.MCDATA_INFO, info).info()).contains(McdataInfo.EMPTY);
    }

    @Test
    void keepsBinaryAndBase64PartsExact() throws Exception {
        List<MimeBody> parts = Multipart.split(MimeBody.of(
                "multipart/mixed;boundary=b",
                wire("--b~Content-Type: a/b~~~~\0\u00ff--b~--bb~\n\r~~"
                        + "--b~Content-Type: a/c~Content-Transfer-Encoding: BASE64~~AA0K~/w==~--b--~")));

        assertThat(parts)
                .containsExactly(
                        MimeBody.of("a/b", wire("~~\0\u00ff--b~--bb~\n\r~")), MimeBody.of("a/c", wire("\0~\u00ff")));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "multipart/mixed|--b~~x~--b--|names no boundary",
                "multipart/mixed;boundary=b|--b~Content-Type: application/sdp~~v=0|multipart body is malformed",
                "multipart/mixed;boundary=b|--c~~x~--c--|multipart body",
                "multipart/mixed;boundary=b|--b~Content-Transfer-Encoding: base64~~A*A~--b--|multipart body is malformed",
                "multipart/mixed;boundary=b|--b~Content-Type: application/sdp~~~--b~Content-Type: application/sdp~~~--b--|two parts",
                "application/vnd.3gpp.mcdata-info+xml|<mcdatainfo/>|namespace urn:3gpp:ns:mcdataInfo:1.0",
                "application/vnd.3gpp.mcdata-info+xml|<!DOCTYPE a><a/>|DOCTYPE",
                "application/resource-lists+xml|<resource-lists|resource list, line 1",
                "|x|no Content-Type"
            })
    void namesWhatIsWrong(String type, String body, String cause) {
        assertThatThrownBy(() -> McdataBodies.read(type, wire(body)))
                .isInstanceOf(MalformedMessageException.class)
                .hasMessageContaining(cause);
    }

    @Test
    void refusesTooManyOctetsAndTooManyParts() {
        assertThatThrownBy(() -> McdataBodies.read(MediaTypes.SDP, new byte[262_145]))
                .hasMessageContaining("over the limit of 262144");
        assertThatThrownBy(
                        () -> McdataBodies.read("multipart/mixed;boundary=b", wire("--b~~x~".repeat(1100) + "--b--")))
                .isInstanceOf(MalformedMessageException.class);
    }

    @Property(seed = "1", tries = 500)
    void partsOfLineEndsAndDashesSurviveARoundTrip(
            @ForAll @Size(min = 2, max = 4)
                    List<@Chars({'\r', '\n', '-', '\0', '\u00ff', ' '}) @StringLength(max = 12) String> contents)
            throws Exception {
        List<MimeBody> parts = contents.stream()
                .map(content -> MimeBody.of(MediaTypes.PAYLOAD, content.getBytes(ISO_8859_1)))
                .toList();

        assertThat(Multipart.split(Multipart.join(parts))).isEqualTo(parts);
    }

    @Property(seed = "2", tries = 1000)
    void aDamagedBodyIsReadOrRefusedOnOneLine(@ForAll @IntRange(max = 100_000) int at, @ForAll byte octet) {
        MimeBody body = INVITE.write();
        byte[] damaged = body.bytes();
        damaged[at % damaged.length] = octet;
        try {
            assertThat(McdataBodies.read(body.contentType(), damaged).targets()).hasSizeLessThan(2);
        } catch (MalformedMessageException refused) {
            assertThat(refused.getMessage()).hasLineCount(1);
        }
    }
}
