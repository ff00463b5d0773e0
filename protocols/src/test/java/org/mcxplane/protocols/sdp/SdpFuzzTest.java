package org.mcxplane.protocols.sdp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mcxplane.protocols.fuzz.Inputs.unlessRefused;

import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.mcxplane.protocols.mcdata.Octets;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.msrp.MsrpPath;
import org.mcxplane.protocols.msrp.MsrpUri;
import org.mcxplane.protocols.rtp.Ssrc;
import org.mcxplane.protocols.subchannel.McService;
import org.mcxplane.protocols.tls.Fingerprint;

class SdpFuzzTest {
    private static final Set<Transport> ANY = Set.of(Transport.values());
    private static final InetSocketAddress HERE = new InetSocketAddress(InetAddress.getLoopbackAddress(), 4000);
    private static final LocalEnd PLAIN = LocalEnd.of(MsrpUri.of(false, "127.0.0.1", 2855, "a"));
    private static final LocalEnd SECURE = new LocalEnd(
            MsrpPath.of(MsrpUri.of(true, "::1", 2856, "b")),
            Optional.of(new Fingerprint("sha-1", "EF:".repeat(19) + "EF")));

    static Stream<String> offers() {
        FileSelector file = new FileSelector(
                Optional.of("a \"b\" é.txt"),
                Optional.of("text/plain"),
                OptionalLong.of(12),
                List.of(new FileHash("sha-1", Octets.of(new byte[20]))));
        Optional<FileTransfer> transfer =
                Optional.of(FileTransfer.of(file, Instant.EPOCH).secured());
        InetSocketAddress group =
                new InetSocketAddress(NetUtil.createInetAddressFromIpAddressString("233.252.0.1"), 4000);
        return Stream.of(
                OfferAnswer.offering(Service.SDS_SESSION, PLAIN, Setup.ACTPASS, Optional.empty(), Optional.empty())
                        .localSdp(),
                OfferAnswer.offering(
                                Service.FILE_DISTRIBUTION, SECURE, Setup.ACTIVE, transfer, Optional.of("mikey AA=="))
                        .localSdp(),
                TunnelOfferAnswer.offering(HERE, remote -> HERE).localSdp(),
                new BearerSdp(group, Optional.of(new Ssrc(7)), true, Optional.of("mikey AA=="))
                        .write(McService.MCDATA, HERE.getAddress(), 1, 96));
    }

    @ParameterizedTest
    @MethodSource("offers")
    void ourAnswerToAnyOfferIsOneThatWeRead(String sdp) throws Exception {
        for (Service service : List.of(Service.SDS_SESSION, Service.FILE_DISTRIBUTION)) {
            Optional<MsrpDescription> offer =
                    unlessRefused(UnacceptableSdpException.class, () -> MsrpDescription.parseOffer(service, sdp, ANY));
            if (offer.isPresent()) {
                LocalEnd local = offer.get().transport() == Transport.TCP ? PLAIN : SECURE;
                String answer = OfferAnswer.answering(service, local, Setup.PASSIVE, offer.get())
                        .localSdp();
                assertThat(MsrpDescription.parse(Service.SDS_SESSION, answer, ANY)
                                .path())
                        .isEqualTo(local.path());
                for (FileTransfer file : offer.get().file().stream().toList()) {
                    assertThat(FileSelector.parse(file.selector().value())).isEqualTo(file.selector());
                }
            }
        }
        Optional<TunnelDescription> tunnel =
                unlessRefused(UnacceptableSdpException.class, () -> TunnelDescription.parse(sdp));
        if (tunnel.isPresent()) {
            String answer =
                    TunnelOfferAnswer.answering(tunnel.get(), remote -> HERE).localSdp();
            assertThat(TunnelDescription.parse(answer).end().address()).isEqualTo(HERE);
        }
        for (OptionalInt line : List.of(OptionalInt.empty(), OptionalInt.of(2))) {
            unlessRefused(UnacceptableSdpException.class, () -> BearerSdp.read(sdp, line))
                    .ifPresent(bearer ->
                            assertThat(bearer.generalPurpose().isUnresolved()).isFalse());
        }
    }
}
