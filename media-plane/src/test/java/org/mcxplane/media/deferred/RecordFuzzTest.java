package org.mcxplane.media.deferred;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.mcxplane.media.spi.PublicIdentity;
import org.mcxplane.protocols.mcdata.FdSignalling;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.msrp.MsrpUri;
import org.mcxplane.protocols.sdp.FileSelector;
import org.mcxplane.protocols.sdp.FileTransfer;
import org.mcxplane.protocols.sdp.LocalEnd;
import org.mcxplane.protocols.sdp.MsrpDescription;
import org.mcxplane.protocols.sdp.OfferAnswer;
import org.mcxplane.protocols.sdp.Setup;
import org.mcxplane.protocols.sdp.Transport;

class RecordFuzzTest {
    static Stream<String> records() throws Exception {
        McdataId bob = new McdataId("sip:bob@mcx.example");
        String sdp = OfferAnswer.offering(
                        Service.FILE_DISTRIBUTION,
                        LocalEnd.of(MsrpUri.of(false, "127.0.0.1", 2855, "a")),
                        Setup.ACTPASS,
                        Optional.of(FileTransfer.of(
                                new FileSelector(
                                        Optional.of("plan.pdf"), Optional.empty(), OptionalLong.of(9), List.of()),
                                Instant.EPOCH)),
                        Optional.empty())
                .localSdp();
        return Stream.of(RecordFormat.write(new Envelope(
                bob,
                bob,
                new PublicIdentity("sip:bob@ims.example"),
                Optional.of(bob),
                MsrpDescription.parse(Service.FILE_DISTRIBUTION, sdp, Set.of(Transport.TCP)),
                FdSignalling.of(Instant.EPOCH, new UUID(1, 2), new UUID(3, 4)),
                Instant.EPOCH)));
    }

    @ParameterizedTest
    @MethodSource("records")
    void recordSurvivesARoundTrip(String text) throws IOException {
        Envelope read;
        try {
            read = RecordFormat.read(text);
        } catch (IOException refused) {
            assertThat(refused).message().isNotBlank();
            return;
        }
        assertThat(fields(RecordFormat.read(RecordFormat.write(read)))).isEqualTo(fields(read));
    }

    private static List<?> fields(Envelope of) {
        return List.of(
                of.recipient(),
                of.sender(),
                of.inviter(),
                of.group(),
                of.offer().text().orElseThrow(),
                of.signalling(),
                of.since());
    }
}
