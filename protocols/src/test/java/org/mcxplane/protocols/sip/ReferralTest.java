package org.mcxplane.protocols.sip;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.mcxplane.protocols.mcdata.CommunicationState;
import org.mcxplane.protocols.mcdata.MalformedMessageException;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mcdata.McdataInfo;
import org.mcxplane.protocols.mcdata.RequestType;

class ReferralTest {
    private static final McdataId BOB = new McdataId("sip:bob@mcx.example");
    private static final String INFO = "%3Cmcdatainfo%20xmlns%3D%22urn:3gpp:ns:mcdataInfo:1.0%22%3E%3Cmcdata-Params%3E"
            + "%3Crequest-type%3Egroup-sds%3C/request-type%3E%3C/mcdata-Params%3E%3C/mcdatainfo%3E";

    @Test
    void takesTheEntryAsTheGroupAndLeavesAPlusAlone() throws Exception {
        McdataBodies bodies = read("sip:fire@mcx.example?content-type=application/vnd.3gpp.mcdata-info+xml&amp;Body="
                        + INFO)
                .orElseThrow();

        assertThat(bodies.info().flatMap(McdataInfo::requestUri)).contains(new McdataId("sip:fire@mcx.example"));
        assertThat(bodies.targets()).isEmpty();
    }

    @Test
    void carriesTheBodiesOfAnInviteUnchanged() throws Exception {
        McdataBodies invite = McdataBodies.NONE
                .withSdp("v=0\r\ns=Zoë & 100% a+b?\r\n")
                .withInfo(McdataInfo.EMPTY.withRequestType(RequestType.ONE_TO_ONE_SDS))
                .withTarget(BOB);

        MimeBody list = Referral.write(invite);

        assertThat(new String(list.bytes(), UTF_8))
                .contains("<entry uri=\"sip:bob@mcx.example?Content-Type=multipart%2Fmixed%3Bboundary%3D")
                .contains("&amp;body=--", "s%3DZo%C3%AB%20%26%20100%25%20a%2Bb%3F%0D%0A");
        assertThat(Referral.read(list.contentType(), list.bytes())).contains(invite);
    }

    @Test
    void findsNothingWithoutExactlyOneEntry() throws Exception {
        assertThat(Referral.read(null, null)).isEmpty();
        assertThat(read()).isEmpty();
        assertThat(read("sip:bob@mcx.example", "sip:carol@mcx.example")).isEmpty();
    }

    @Test
    void namesABrokenEscapeOrTarget() {
        for (String uri : new String[] {"sip:bob@mcx.example?body=%G1", "sip:bob@mcx.example?body=%4", "bob?body="}) {
            assertThatThrownBy(() -> read(uri))
                    .isInstanceOf(MalformedMessageException.class)
                    .hasMessageContaining("the entry of the resource list is wrong");
        }
    }

    @Test
    void readsTheExtensionsOfMcdataInfo() throws Exception {
        McdataInfo info = McdataInfo.decode("""
                <mcdatainfo xmlns="urn:3gpp:ns:mcdataInfo:1.0"><mcdata-Params><anyExt>
                <pre-established-session-ind>true</pre-established-session-ind>
                <mcdata-communication-state>establish-fail</mcdata-communication-state>
                </anyExt></mcdata-Params></mcdatainfo>""".getBytes(UTF_8));

        assertThat(info.preEstablished()).isTrue();
        assertThat(info.state()).contains(CommunicationState.ESTABLISH_FAIL);
        assertThat(McdataInfo.decode(info.encode())).isEqualTo(info);
    }

    @Test
    void knowsItsDialogByBothTagsInEitherOrder() {
        TargetDialog dialog = new TargetDialog("c@host", "1", "2");

        assertThat(dialog.isNamedBy("c@host;local-tag=1;remote-tag=2")).isTrue();
        assertThat(dialog.isNamedBy("c@host ; Remote-Tag = 1;local-tag=2")).isTrue();
        assertThat(dialog.isNamedBy("c@host;local-tag=1;remote-tag=1")).isFalse();
        assertThat(dialog.isNamedBy("c@host")).isFalse();
        assertThat(dialog.isNamedBy("d@host;local-tag=1;remote-tag=2")).isFalse();
    }

    private static Optional<McdataBodies> read(String... uris) throws MalformedMessageException {
        StringBuilder xml = new StringBuilder("<resource-lists xmlns=\"urn:ietf:params:xml:ns:resource-lists\"><list>");
        for (String uri : uris) {
            xml.append("<entry uri=\"").append(uri).append("\"/>");
        }
        return Referral.read("application/resource-lists+xml", (xml + "</list></resource-lists>").getBytes(UTF_8));
    }
}
