package org.mcxplane.protocols.documents;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mcxplane.protocols.documents.Sample.ALICE;
import static org.mcxplane.protocols.documents.Sample.FIRE;
import static org.mcxplane.protocols.documents.Sample.id;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.mcdata.WarningCode;

class PermissionTest {
    private static final String ONLY_CAROL = "<One-to-One-CommunicationListEntry><MCData-ID><uri-entry>"
            + "sip:carol@mcx.example</uri-entry></MCData-ID></One-to-One-CommunicationListEntry>";

    Sample sample;

    @BeforeEach
    void copySample(@TempDir Path folder) throws IOException {
        sample = Sample.copyTo(folder);
    }

    private Permission permission(Service service, String sender, String target) throws IOException {
        return target.equals("fire")
                ? Permission.inGroup(service, id(sender), sample.fire())
                : Permission.oneToOne(
                        service, sample.user(sender), id(target), sample.read().serviceConfiguration());
    }

    private static int code(Optional<WarningCode> refusal) {
        return refusal.map(WarningCode::code).orElse(0);
    }

    @ParameterizedTest
    @CsvSource({
        "STANDALONE_SDS,alice,bob,1048576,0",
        "STANDALONE_SDS,alice,bob,1048577,218",
        "SDS_SESSION,alice,fire,1048576,0",
        "SDS_SESSION,alice,fire,1048577,217",
        "FILE_DISTRIBUTION,erin,bob,2147483648,0",
        "FILE_DISTRIBUTION,erin,bob,2147483649,202",
        "FILE_DISTRIBUTION,bob,fire,2147483648,0",
        "FILE_DISTRIBUTION,bob,fire,2147483649,208",
        "STANDALONE_SDS,dave,bob,1,200",
        "SDS_SESSION,dave,bob,1,221",
        "FILE_DISTRIBUTION,dave,fire,1,201",
        "SDS_SESSION,dave,fire,1,222",
        "STANDALONE_SDS,erin,fire,1,116"
    })
    void holdsTheSampleUsersToTheirRights(Service service, String sender, String target, long size, int warning)
            throws IOException {
        assertThat(code(permission(service, sender, target).refusal(size))).isEqualTo(warning);
    }

    @ParameterizedTest
    @CsvSource({
        "STANDALONE_SDS,</list>,</list><gi:on-network-disabled/>,115",
        "STANDALONE_SDS,</list>,</list><gi:preconfigured-group-use-only>1</gi:preconfigured-group-use-only>,167",
        "STANDALONE_SDS,service>true,service>false,206",
        "STANDALONE_SDS,mcdata.sds,mcptt,207",
        "FILE_DISTRIBUTION,distribution>true,distribution>false,213",
        "FILE_DISTRIBUTION,mcdata.fd,mcptt,214",
        "FILE_DISTRIBUTION,FD>2147483648,FD>99,219",
        "STANDALONE_SDS,request>2147483648,request>99,208",
        "STANDALONE_SDS,(?s)<cp:ruleset>.*</cp:ruleset>,'',201",
        "STANDALONE_SDS,<is-list-member/>,<cp:sphere value='work'/>,201",
        "STANDALONE_SDS,<cp:many>,<cp:many domain='other.example'>,201",
        "STANDALONE_SDS,<cp:many>,<cp:many domain='MCX.example'>,0",
        "STANDALONE_SDS,except id=\"[^\"]+\",except domain='mcx.example',201",
        "STANDALONE_SDS,(?s)<cp:many>.*</cp:many>,<cp:one id='sip:alice@mcx.example'/>,0",
        "STANDALONE_SDS,(?s)<cp:many>.*</cp:many>,<cp:one id='sip:bob@mcx.example'/>,201",
        "STANDALONE_SDS,(?s)<cp:identity>.*</cp:identity>,<other-identity/>,0"
    })
    void followsTheGroupDocument(Service service, String regex, String replacement, int warning) throws IOException {
        sample.edit(FIRE, regex, replacement);
        assertThat(code(permission(service, "alice", "fire").refusal(100))).isEqualTo(warning);
    }

    @Test
    void theTightestLimitHolds() throws IOException {
        assertThat(permission(Service.STANDALONE_SDS, "alice", "bob").maxOctets())
                .isEqualTo(1 << 20);
        sample.edit(ALICE, "2147483648", "500");
        assertThat(permission(Service.STANDALONE_SDS, "alice", "bob").maxOctets())
                .isEqualTo(500);
        sample.edit(Sample.SERVICE, "2147483648", "9");
        assertThat(code(permission(Service.FILE_DISTRIBUTION, "alice", "bob").refusal(10)))
                .isEqualTo(220);
    }

    @Test
    void aListOfTargetsShutsOutTheRest() throws IOException {
        sample.edit(
                ALICE, "</Common>", "<One-to-One-Communication>" + ONLY_CAROL + "</One-to-One-Communication></Common>");
        assertThat(code(permission(Service.STANDALONE_SDS, "alice", "bob").refusal()))
                .isEqualTo(229);
        Permission reply =
                Permission.toReply(sample.user("alice"), sample.read().serviceConfiguration());
        assertThat(reply.refusal(1 << 20)).isEmpty();
        assertThat(code(reply.refusal((1 << 20) + 1))).isEqualTo(218);
        assertThat(permission(Service.STANDALONE_SDS, "alice", "carol").refusal())
                .isEmpty();
    }

    @Test
    void aListOfOriginatorsShutsOutTheRestUnlessAnyoneIsAllowed() throws IOException {
        String list = "IncomingOne-to-OneCommunicationList>";
        sample.edit(ALICE, "</OnNetwork>", "<anyExt><" + list + ONLY_CAROL + "</" + list + "</anyExt></OnNetwork>");
        assertThat(toReceive(Service.STANDALONE_SDS, "alice", "bob")).isEqualTo(230);
        assertThat(toReceive(Service.STANDALONE_SDS, "alice", "carol")).isZero();
        String any = "allow-one-to-one-communication-from-any-user>";
        sample.edit(ALICE, "</cp:actions>", "<anyExt><" + any + "true</" + any + "</anyExt></cp:actions>");
        assertThat(toReceive(Service.STANDALONE_SDS, "alice", "bob")).isZero();
    }

    @Test
    void aUserWhoMayNotTransmitReceivesMessagesButHoldsNoOneToOneSession() throws IOException {
        assertThat(toReceive(Service.STANDALONE_SDS, "dave", "bob")).isZero();
        assertThat(toReceive(Service.SDS_SESSION, "dave", "bob")).isEqualTo(221);
    }

    private int toReceive(Service service, String recipient, String sender) throws IOException {
        return code(Permission.toReceive(service, sample.user(recipient), id(sender))
                .refusal());
    }
}
