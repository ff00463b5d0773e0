package org.mcxplane.media.distribution;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.mcxplane.protocols.mcdata.MediaTypes;
import org.mcxplane.protocols.mcdata.Service;

class SlowRecipientTest extends DistributionFixture {
    private static final String FILE = random(12 * MIB);

    @Test
    void spoolsForAStalledRecipientWhileTheOtherFinishes() throws Exception {
        openConnected(Service.FILE_DISTRIBUTION, "bob", "carol");
        carol.stall(true);

        alice.send("file", MediaTypes.FILE, FILE, true);

        assertReceives(bob, FILE);
        await().until(() -> distribution.memoryOctets.get() <= 2 * MIB);
        assertThat(spool).isNotEmptyDirectory();
        carol.stall(false);
        assertReceives(carol, FILE);
        assertThat(List.of(next(alice.outcomes), next(alice.outcomes)))
                .containsExactly("file accepted", "file confirmed");
    }

    @Test
    void readsTheSpoolInSmallStepsWhenTheNodeIsShortOfMemory() throws Exception {
        nodeMemoryOctets = 1;
        open(Service.FILE_DISTRIBUTION, "bob");
        alice.connect().send("file", MediaTypes.FILE, random(MIB), true);
        assertThat(next(alice.outcomes)).isEqualTo("file accepted");
        await().until(() -> distribution.memoryOctets.get() == 0);

        bob.stall(true);
        bob.connect();
        await().until(() -> bob.receivedOctets.get() > 0);
        assertThat(distribution.spoolReadOctets).hasValue(16 * KIB);

        bob.stall(false);
        assertReceives(bob, random(MIB));
    }

    @Test
    void keepsTheOrderOfManyMessagesThroughTheSpool() throws Exception {
        openConnected(Service.SDS_SESSION, "bob", "carol");
        carol.stall(true);
        List<String> messages = IntStream.range(0, 150)
                .mapToObj(i -> sds(i % 3 == 0 ? 70_000 + i : 1 + i))
                .toList();

        for (int i = 0; i < messages.size(); i++) {
            alice.send("sds" + i, MULTIPART, messages.get(i), false);
        }

        for (String message : messages) {
            assertReceives(bob, message);
        }
        assertThat(count(DistributionCounter.SPOOL_WRITES)).isPositive();
        carol.stall(false);
        for (String message : messages) {
            assertReceives(carol, message);
        }
    }

    @Test
    void releasesARecipientThatFallsTooFarBehind() throws Exception {
        maxLagOctets = 6 * MIB;
        assertCarolIsDropped("it fell over 6291456 octets behind");
    }

    @Test
    void releasesARecipientWhenTheSpoolIsFull() throws Exception {
        spoolOctets = MIB;
        assertCarolIsDropped("it fell behind while the spool was full");
    }

    private void assertCarolIsDropped(String cause) throws Exception {
        openConnected(Service.FILE_DISTRIBUTION, "bob", "carol");
        carol.stall(true);

        alice.send("file", MediaTypes.FILE, FILE, false);

        assertReceives(bob, FILE);
        assertThat(next(released)).isEqualTo("sip:carol@mcx.example 408 " + cause);
        assertThat(List.of(next(alice.outcomes), next(alice.outcomes)))
                .containsExactly("file accepted", "file 408 undelivered to <sip:carol@mcx.example>: " + cause);
        carol.stall(false);
        assertThat(next(carol.received)).isEqualTo("#");
    }

    @Test
    void releasesARecipientWhenTheSpoolCannotBeWritten() throws Exception {
        openConnected(Service.FILE_DISTRIBUTION, "bob", "carol");
        carol.stall(true);
        Files.delete(spool);

        alice.send("file", MediaTypes.FILE, FILE, false);

        assertReceives(bob, FILE);
        assertThat(next(released)).endsWith("it fell behind and the spool could not be written");
        Files.createDirectory(spool);
    }

    @Test
    void releasesARecipientThatIsTooManyMessagesBehind() throws Exception {
        maxLagMessages = 8;
        openConnected(Service.SDS_SESSION, "bob", "carol");
        carol.stall(true);

        for (int i = 0; i < 9; i++) {
            alice.send("sds" + i, MULTIPART, sds(1), false);
            next(bob.received);
        }

        assertThat(next(released)).isEqualTo("sip:carol@mcx.example 408 it fell over 8 messages behind");
        await().until(() -> alice.outcomes.stream()
                        .filter(line -> line.contains("undelivered to <sip:carol"))
                        .count()
                == 9);
    }

    @Test
    void releasesARecipientThatStallsPastTheTransactionTimeout() throws Exception {
        stallTime = Duration.ofSeconds(2);
        openConnected(Service.STANDALONE_SDS, "bob");
        bob.stall(true);

        alice.send("sds1", MULTIPART, sds(1), false);

        assertThat(List.of(next(alice.outcomes), next(alice.outcomes)))
                .containsExactly(
                        "sds1 accepted",
                        "sds1 408 undelivered to <sip:bob@mcx.example>: a SEND got no answer in 2000 ms");
    }

    @Test
    void pushesBackWhenTheSpoolIsFullAndAllAreAsFarBehind() throws Exception {
        spoolOctets = 1;
        openConnected(Service.FILE_DISTRIBUTION, "bob", "carol");
        bob.stall(true);
        carol.stall(true);

        alice.send("file", MediaTypes.FILE, FILE, false);

        await().during(Duration.ofMillis(500)).until(() -> distribution.memoryOctets.get() > 2 * MIB);
        assertThat(distribution.memoryOctets).hasValueLessThan(4 * MIB);
        assertThat(alice.outcomes).isEmpty();
        assertThat(released).isEmpty();
    }

    @Test
    void pushesBackInsteadOfDroppingTheOnlyRecipient() throws Exception {
        maxLagOctets = 6 * MIB;
        openConnected(Service.FILE_DISTRIBUTION, "bob");
        bob.stall(true);

        alice.send("file", MediaTypes.FILE, FILE, false);

        await().until(() -> count(DistributionCounter.SPOOL_WRITES) > 0);
        await().during(Duration.ofMillis(500)).until(() -> alice.outcomes.isEmpty() && released.isEmpty());
        bob.stall(false);
        assertReceives(bob, FILE);
    }
}
