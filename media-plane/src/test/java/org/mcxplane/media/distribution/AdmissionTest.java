package org.mcxplane.media.distribution;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.OptionalLong;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mcxplane.protocols.mcdata.MediaTypes;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.msrp.MessageHead;

class AdmissionTest extends DistributionFixture {
    private static final int LIMIT = 200_000;

    @BeforeEach
    void lowerTheLimit() {
        sizeLimit = LIMIT;
    }

    @ParameterizedTest
    @ValueSource(longs = {MessageHead.UNKNOWN_SIZE, 50_000, LIMIT + 200})
    void takesAnSdsAtTheLimitAndRefusesOneOctetMoreWhateverTotalIsStated(long stated) throws Exception {
        openConnected(Service.STANDALONE_SDS, "bob");

        alice.finish(alice.begin("over", MULTIPART, stated, false), sds(LIMIT + 1));
        assertThat(next(alice.outcomes)).isEqualTo("over 403 the SDS is over the limit of 200000 octets");
        assertThat(next(bob.received)).isEqualTo("#");

        alice.finish(alice.begin("fits", MULTIPART, stated, false), sds(LIMIT));
        assertReceives(bob, sds(LIMIT));
    }

    @Test
    void refusesAtItsFirstChunkWhatIsStatedFarTooLarge() throws Exception {
        openConnected(Service.STANDALONE_SDS, "bob");

        alice.write(alice.begin("huge", MULTIPART, 1L << 40, false), "--b");

        assertThat(next(alice.outcomes)).startsWith("huge 403");
        assertThat(bob.receivedOctets).hasValue(0);
    }

    @Test
    void refusesDataPassedOffAsFraming() throws Exception {
        openConnected(Service.STANDALONE_SDS, "bob");

        alice.send("sds1", MULTIPART, sds(1) + "epilogue".repeat(1000), false);

        assertThat(next(alice.outcomes))
                .isEqualTo("sds1 403 the signalling and framing of the SDS is over the limit of 4096 octets");
    }

    @Test
    void refusesOtherTypesAndBrokenMultiparts() throws Exception {
        openConnected(Service.STANDALONE_SDS, "bob");

        alice.send("sds1", "text/plain", "hello", false);
        alice.send("sds2", MULTIPART, "hello", false);

        assertThat(next(alice.outcomes)).startsWith("sds1 415 Content-Type is \"text/plain\"");
        assertThat(next(alice.outcomes))
                .isEqualTo("sds2 400 the multipart body does not end with its closing boundary");
    }

    @Test
    void neverDistributesAnEmptySendWhateverItsType() throws Exception {
        openConnected(Service.STANDALONE_SDS, "bob");

        alice.send("bind", "text/plain", "", false);
        alice.send("sds1", MULTIPART, sds(1), false);

        assertThat(next(alice.outcomes)).isEqualTo("bind accepted");
        assertReceives(bob, sds(1));
    }

    @Test
    void letsAMemberWhoMayNotTransmitSendOnlyNotifications() throws Exception {
        openConnected(Service.SDS_SESSION, "bob", "carol");
        String notification = "\5\2" + SIGNALLING.substring(1);

        carol.send("sds1", MULTIPART, sds(1), false);
        carol.send("note", MediaTypes.SIGNALLING, notification, false);

        assertThat(next(carol.outcomes)).isEqualTo("sds1 403 sip:carol@mcx.example is not authorised to transmit data");
        assertReceives(alice, notification);
    }

    @Test
    void refusesAMessageFromTheRecipientOfAStandaloneSds() throws Exception {
        openConnected(Service.STANDALONE_SDS, "bob");

        bob.send("sds1", MULTIPART, sds(1), false);

        assertThat(next(bob.outcomes)).startsWith("sds1 403 only the originator sends");
    }

    @Test
    void refusesAFileOverTheLimitWhoseSizeWasNeverStated() throws Exception {
        openConnected(Service.FILE_DISTRIBUTION, "bob");

        alice.finish(alice.begin("file", MediaTypes.FILE, MessageHead.UNKNOWN_SIZE, false), random(LIMIT + 1));

        assertThat(next(alice.outcomes)).isEqualTo("file 403 the file is over the limit of 200000 octets");
        assertThat(next(bob.received)).isEqualTo("#");
    }

    @Test
    void refusesAFileLargerThanWasOffered() throws Exception {
        offeredSize = OptionalLong.of(3);
        openConnected(Service.FILE_DISTRIBUTION, "bob");

        alice.send("file", MediaTypes.FILE, "four", false);

        assertThat(next(alice.outcomes)).isEqualTo("file 403 the file is larger than the 3 octets that were offered");
    }

    @Test
    void carriesAnEmptyFileAndNoSecondOne() throws Exception {
        offeredSize = OptionalLong.of(0);
        openConnected(Service.FILE_DISTRIBUTION, "bob");

        alice.send("file", MediaTypes.FILE, "", true);
        assertReceives(bob, "");
        assertThat(List.of(next(alice.outcomes), next(alice.outcomes)))
                .containsExactly("file accepted", "file confirmed");

        alice.send("more", MediaTypes.FILE, "", true);
        assertThat(next(alice.outcomes)).isEqualTo("more 403 a file distribution carries one file");
    }
}
