package org.mcxplane.media.bearer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mcxplane.protocols.subchannel.McService;

class SendingTest {
    private BearerFixture node;

    @BeforeEach
    void start(@TempDir Path home) throws IOException {
        node = new BearerFixture(home);
    }

    @AfterEach
    void stop() {
        node.close();
    }

    /** The expected octets are Scapy's. */
    @ParameterizedTest
    @CsvSource({
        "192.0.2.1, 233.252.0.1, 450000210000400040118ecdc0000201e9fc00019c419c41000dd77f68656c6c6f",
        "2001:db8::1, ff3e::8000:1, 60000000000d114020010db8000000000000000000000001ff3e00000000000000000000800000019c419c41000dd68468656c6c6f"
    })
    void aTunnelCarriesTheWholeIpPacket(String source, String address, String expected) throws IOException {
        ActiveBearer bearer = node.start("north", "source=" + source, "address=" + address);
        ByteBuf payload = Unpooled.copiedBuffer("hello", UTF_8);
        assertThat(bearer.send(new InetSocketAddress(address, 40_001), payload)).isTrue();
        assertThat(HexFormat.of().formatHex(node.receive())).isEqualTo(expected);
        assertThat(payload.refCnt()).isZero();
        assertThat(bearer.counters().get(BearerCounter.SENT_BYTES)).isEqualTo(expected.length() / 2);
    }

    @Test
    void dropsAndCountsWhatIsOverTheMtuOrComesAfterTheEnd() throws IOException {
        ActiveBearer bearer = node.start("north", "mtu=1000");
        InetSocketAddress to = bearer.generalPurpose(McService.MCDATA).address();
        assertThat(bearer.send(to, Unpooled.wrappedBuffer(new byte[973]))).isFalse();
        assertThat(bearer.send(to, Unpooled.wrappedBuffer(new byte[972]))).isTrue();
        assertThat(node.receive()).hasSize(1000);
        node.bearers.remove("north");
        assertThat(bearer.send(to, Unpooled.wrappedBuffer(new byte[1]))).isFalse();
        assertThat(bearer.counters().get(BearerCounter.PACKETS)).isEqualTo(1);
        assertThat(bearer.counters().get(BearerCounter.SENT_BYTES)).isEqualTo(1000);
        assertThat(bearer.counters().get(BearerCounter.DROPPED)).isEqualTo(2);
    }

    @Test
    void aBearerIsLostWhenTheMediaNetworksNoLongerHoldItsTunnel() throws IOException {
        ActiveBearer bearer = node.start("north");
        node.settings.follow(node.settings.withStored(Map.of("media.networks", "127.0.0.2")));
        assertThat(bearer.send(bearer.generalPurpose(McService.MCDATA).address(), Unpooled.wrappedBuffer(new byte[1])))
                .isFalse();
        assertThat(bearer.isActive()).isFalse();
    }

    @Test
    void eachServiceHasOneOfTheFirstPorts() throws IOException {
        ActiveBearer bearer = node.start("north", "services=mcptt, mcdata", "ports=5000-5004");
        assertThat(bearer.generalPurpose(McService.MCDATA).address().getPort()).isEqualTo(5001);
    }
}
