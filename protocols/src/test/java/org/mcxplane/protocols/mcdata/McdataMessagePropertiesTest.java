package org.mcxplane.protocols.mcdata;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.LongRange;
import net.jqwik.api.constraints.Size;

class McdataMessagePropertiesTest {
    @Property(seed = "1", tries = 200)
    void signallingSurvivesARoundTrip(
            @ForAll @LongRange(max = (1L << 40) - 1) long seconds,
            @ForAll long high,
            @ForAll long low,
            @ForAll @IntRange(max = 255) int application,
            @ForAll DispositionRequest request)
            throws Exception {
        SdsSignalling read = (SdsSignalling) McdataMessage.decode(
                SdsSignalling.of(Instant.ofEpochSecond(seconds), new UUID(high, low), new UUID(low, high))
                        .withApplicationId(application)
                        .withDispositionRequest(request)
                        .encode());

        assertThat(read.time().getEpochSecond()).isEqualTo(seconds);
        assertThat(read.conversationId()).isEqualTo(new UUID(high, low));
        assertThat(read.messageId()).isEqualTo(new UUID(low, high));
        assertThat(read.applicationId()).contains(application);
        assertThat(read.dispositionRequest()).contains(request);
    }

    @Property(seed = "2", tries = 60)
    void dataOfAnyLengthSurvivesSplitting(@ForAll Payload.Type type, @ForAll @IntRange(max = 200_000) int length)
            throws Exception {
        byte[] data = new byte[length];
        new Random(length).nextBytes(data);

        DataPayload read = (DataPayload)
                McdataMessage.decode(DataPayload.of(Payload.split(type, data)).encode());

        assertThat(read.data(type)).isEqualTo(data);
        assertThat(read.size()).isEqualTo(length);
    }

    @Property(seed = "3", tries = 3000)
    void anyInputIsReadStablyOrRefusedWithACause(
            @ForAll @IntRange(max = 7) int type,
            @ForAll @IntRange(max = 40) int ones,
            @ForAll @Size(max = 12) List<@IntRange(max = 15) Integer> tail) {
        int[] likely = {0, 0, 1, 1, 2, 3, 0x21, 0x22, 0x51, 0x78, 0x7a, 0x7d, 0x81, 0x84, 0x91, 0xff};
        byte[] octets = new byte[1 + ones + tail.size()];
        for (int i = 0; i < octets.length; i++) {
            octets[i] = (byte) (i == 0 ? type : i <= ones ? 1 : likely[tail.get(i - ones - 1)]);
        }
        McdataMessage read;
        try {
            read = McdataMessage.decode(octets);
        } catch (MalformedMessageException refused) {
            assertThat(refused).message().isNotBlank();
            return;
        }
        assertThat(read.encode())
                .satisfies(again -> assertThat(McdataMessage.decode(again)).isEqualTo(read));
    }
}
