package org.mcxplane.media.distribution;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mcxplane.media.broadcast.AirCluster.patiently;

import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mcxplane.media.bearer.BearerCounter;
import org.mcxplane.media.broadcast.AirCluster;
import org.mcxplane.media.broadcast.BroadcastCounter;
import org.mcxplane.protocols.count.Counters;
import org.mcxplane.protocols.mcdata.MediaTypes;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.msrp.BroadcastSend;
import org.mcxplane.protocols.rtp.RtpHeader;
import org.mcxplane.protocols.subchannel.McService;

/** A terminating function of three nodes, each with the leg of one listener and its own copy of every message. */
class SpreadBroadcastTest extends DistributionFixture {
    private static AirCluster air;

    private final List<Participant> members = new ArrayList<>();
    private final List<Participant> tuned = new CopyOnWriteArrayList<>();
    private final List<Communication> relays = new ArrayList<>();

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        // The messages ask for a disposition, and the wait for that must not be what repairs them.
        air = new AirCluster(folder, Map.of("broadcast.gather-time", "500ms", "broadcast.disposition-timeout", "1h"));
    }

    @AfterAll
    static void stop() {
        air.close();
    }

    private void openSpread(Service service, boolean confirming) throws IOException {
        air.owner();
        air.aired.clear();
        open(service, "bob", "dave", "erin");
        for (AirCluster.Node node : air.nodes) {
            Leg controlling = communication.recipients().get(node.number());
            node.listening().reportGeneralPurpose(controlling.user(), McService.MCDATA, AirCluster.BEARER, true);
            Distribution terminating = node(Files.createTempDirectory(elsewhere, "t"), node.air());
            Communication relay = relay(terminating, Plan.Role.TERMINATING, controlling.user());
            relays.add(relay);
            members.add(participant(relay.recipients().get(0)).listen(confirming));
        }
        begin();
    }

    private void begin() {
        alice.connect();
        air.radio = packet -> tuned.forEach(member -> send(packet).ifPresent(member::overhear));
    }

    private static Optional<BroadcastSend> send(AirCluster.Aired packet) {
        ByteBuf payload = packet.payload().slice();
        return RtpHeader.parse(payload).flatMap(header -> BroadcastSend.parse(payload));
    }

    private void join(int member) {
        reportSession(air.nodes.get(member), member);
        tuned.add(behind(
                members.get(member),
                relays.get(member).originator(),
                communication.recipients().get(member)));
    }

    private void reportSession(AirCluster.Node to, int member) {
        to.listening()
                .reportSession(
                        members.get(member).leg.user(),
                        McService.MCDATA,
                        AirCluster.BEARER,
                        relays.get(member).id().toString(),
                        true);
    }

    private void awaitOnAir(List<Participant> listeners) {
        patiently()
                .until(() -> listeners.stream()
                        .allMatch(member -> member.leg.bearer().isPresent()));
    }

    private static long sum(BroadcastCounter counter) {
        return air.nodes.stream()
                .mapToLong(node -> node.air().counters().get(counter))
                .sum();
    }

    @Test
    void theListenersCountTogetherAndAFileGoesOnTheAirOnce() throws Exception {
        openSpread(Service.FILE_DISTRIBUTION, true);
        IntStream.range(0, 3).forEach(this::join);
        awaitOnAir(members);
        long before = sum(BroadcastCounter.AIRED_BYTES);
        String file = random(300 * KIB);

        alice.send("file", MediaTypes.FILE, file, true);

        for (Participant member : members) {
            assertReceives(member, file);
        }
        assertThat(List.of(next(alice.outcomes), next(alice.outcomes)))
                .containsExactly("file accepted", "file confirmed");
        // A copy that stalls on a busy machine lets another overlap it by a packet.
        assertThat(sum(BroadcastCounter.AIRED_BYTES) - before).isBetween(1L, file.length() + 10L * KIB);
    }

    @Test
    void aListenerWithoutTheExtensionGetsByUnicastWhatAnotherNodeAiredBeforeItJoined() throws Exception {
        openSpread(Service.SDS_SESSION, false);
        IntStream.range(0, 2).forEach(this::join);
        awaitOnAir(tuned);
        alice.send("sds1", MULTIPART, sds(5), false);
        assertReceives(members.get(0), sds(5));
        assertReceives(members.get(1), sds(5));

        join(2);

        assertReceives(members.get(2), sds(5));
    }

    @Test
    void aListenerWithoutTheExtensionGetsByUnicastWhatWasDroppedBeforeItsCopyCame() throws Exception {
        AirCluster.Node owner = air.owner();
        open(Service.SDS_SESSION, "bob", "dave", "erin");
        List<Leg> legs = communication.recipients();
        Distribution terminating = node(Files.createTempDirectory(elsewhere, "t"), owner.air());
        for (Leg controlling : legs) {
            Communication relay = relay(terminating, Plan.Role.TERMINATING, controlling.user());
            relays.add(relay);
            members.add(participant(relay.recipients().get(0)).listen(members.size() < 2));
            owner.listening().reportGeneralPurpose(controlling.user(), McService.MCDATA, AirCluster.BEARER, true);
        }
        begin();
        IntStream.range(0, 2).forEach(this::join);
        Participant late = members.get(2);
        reportSession(owner, 2);
        tuned.add(connectClient(late, legs.get(2)));
        awaitOnAir(members);
        Counters<BearerCounter> counters = owner.bearer().counters();

        air.duringLapse(owner, () -> {
            long dropped = counters.get(BearerCounter.DROPPED);
            alice.send("sds1", MULTIPART, sds(6), false);
            patiently()
                    .until(() -> counters.get(BearerCounter.DROPPED) > dropped
                            || air.others(owner).stream()
                                    .anyMatch(node -> node.air().isOwner()));
        });
        assertReceives(members.get(0), sds(6));
        linkNodes(late, relays.get(2).originator(), legs.get(2));

        assertReceives(late, sds(6));
    }
}
