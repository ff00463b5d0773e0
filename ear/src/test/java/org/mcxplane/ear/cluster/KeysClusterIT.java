package org.mcxplane.ear.cluster;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.mcxplane.cli.Mcx;
import org.mcxplane.cli.lab.Lab;
import org.mcxplane.cli.lab.NetworkFunction;
import org.mcxplane.cli.server.Ports;
import org.mcxplane.client.Account;
import org.mcxplane.client.BroadcastEvent;
import org.mcxplane.client.ClientBuilder;
import org.mcxplane.client.McdataClient;
import org.mcxplane.client.OutgoingFile;
import org.mcxplane.client.ReceivedFile;
import org.mcxplane.client.Target;
import org.mcxplane.ear.harness.ClusterNodes;
import org.mcxplane.ear.harness.Node;
import org.mcxplane.ear.peer.Body;
import org.mcxplane.ear.peer.Dppk;
import org.mcxplane.ear.peer.Kind;
import org.mcxplane.ear.peer.Mcdata;
import org.mcxplane.ear.peer.Peer;
import org.mcxplane.ear.peer.User;
import org.mcxplane.protocols.keys.KeyPurpose;
import org.mcxplane.protocols.keys.KeySet;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mikey.MikeySakke;
import org.mcxplane.protocols.mikey.Tgk;
import org.mcxplane.protocols.subchannel.Technology;

/** The server's keys are given to one of three nodes. */
@Timeout(400)
class KeysClusterIT {
    private static final Duration PATIENCE = Duration.ofSeconds(90);
    private static final String MARK = "north gate ";
    private static final int HTTP_PORT = freePort();
    private static final int IP_AND_UDP = 28;

    @RegisterExtension
    static final ClusterNodes NODES = new ClusterNodes(node -> node.set("http.host", node.host())
            .set("http.port", HTTP_PORT)
            .set("keys.poll-interval", "100ms")
            .set("broadcast.min-listeners", 2)
            .set("broadcast.gather-time", "15s")
            .set("broadcast.repair-delay", "15s"));

    @TempDir
    static Path folder;

    private final Deque<AutoCloseable> open = new ArrayDeque<>();

    private static int freePort() {
        try {
            return Ports.free();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @BeforeEach
    void provision() {
        StringWriter said = new StringWriter();
        Path home = NODES.node(1).home();
        String words = "lab kms --folder %s --home %s --group fire alice bob carol dave".formatted(folder, home);
        assertThat(Mcx.run(new PrintWriter(said), new PrintWriter(said), words.split(" ")))
                .as("%s", said)
                .isZero();
        await().atMost(PATIENCE).until(() -> Files.notExists(home.resolve("keys/incoming/server.keys")));
    }

    @AfterEach
    void close() throws Exception {
        while (!open.isEmpty()) {
            open.pop().close();
        }
    }

    @Test
    void cskOfOneNodeOpensAtAnotherAndItsReplayIsRefusedAtTheThird() throws Exception {
        User dave = new User("dave");
        List<Peer> peers = NODES.all().stream()
                .map(node -> closeLater(new Peer(dave, node.sip(), Peer.Transport.TCP)))
                .toList();
        Tgk csk = Tgk.random(KeyPurpose.CSK);
        Body mikey = new Body(
                "application/mikey",
                new MikeySakke(KeySet.read(keysOf("dave")), dave.id()).seal(csk, Peer.SERVICE_IDENTITY));
        Peer first = peers.get(0);
        await().atMost(PATIENCE)
                .until(() -> first.exchange(first.registration(600).body(mikey)).headers("Warning"), List::isEmpty);
        Dppk key = new Dppk(csk.id().octets(), csk.key().material());
        Body clear = Mcdata.sdsNotification(Mcdata.SDS_DELIVERED, Mcdata.Ids.random());
        Body sealed = key.protect(clear);

        notify(peers.get(1), sealed);
        assertThat(metric(NODES.node(1), "protection_\\w+_refused")).isZero();
        notify(peers.get(1), clear);
        assertThat(metric(NODES.node(1), "protection_clear_refused")).isOne();

        // A copy that comes too early passes, and would then be known as the third node's own. So each try is new.
        await().atMost(PATIENCE).until(() -> {
            Body fresh = key.protect(clear);
            notify(peers.get(1), fresh);
            Thread.sleep(200);
            notify(peers.get(2), fresh);
            return metric(NODES.node(2), "protection_replays_refused") > 0;
        });
        assertThat(first.exchange(first.registration(0)).status()).isEqualTo(200);
    }

    private static void notify(Peer from, Body notification) {
        from.exchange(from.disposition(Kind.STANDALONE_SDS, new User("alice"), null, notification));
    }

    @Test
    void listenersGoOnDecryptingUnderTheSameKeysWhenTheOwnerDies() throws Exception {
        Lab lab = closeLater(new Lab());
        NetworkFunction bmSc = lab.function(Technology.MBMS);
        for (Node node : NODES.all()) {
            bmSc.define(node.home().resolve("bearers/north.conf"), Map.of("protected", "true"));
        }
        Queue<byte[]> air = new ConcurrentLinkedQueue<>();
        lab.tap((tmgi, packet) -> air.add(packet));
        Node owner = await().atMost(PATIENCE)
                .until(
                        () -> NODES.all().stream()
                                .filter(node -> metric(node, "bearer_packets") > 0)
                                .findAny(),
                        Optional::isPresent)
                .orElseThrow();
        List<Node> others =
                NODES.all().stream().filter(node -> !node.equals(owner)).toList();
        McdataClient alice = client("alice", others.get(0), builder -> {});
        List<BlockingQueue<ReceivedFile>> listeners =
                List.of(listener("bob", others.get(0), lab), listener("carol", others.get(1), lab));

        sendUntilHeard(alice, others.get(0), listeners);
        Map<String, List<Long>> before = indices(air);
        owner.kill();
        air.clear();
        sendUntilHeard(alice, others.get(0), listeners);
        Map<String, List<Long>> after = indices(air);

        assertThat(before).as("the MSCCK and the MuSiK").hasSize(2);
        assertThat(after.keySet()).isEqualTo(before.keySet());
        after.forEach((key, indices) -> {
            assertThat(indices).doesNotHaveDuplicates();
            assertThat(Collections.max(indices)).isGreaterThan(Collections.max(before.get(key)));
            assertThat(indices).doesNotContainAnyElementsOf(before.get(key));
        });
        assertThat(air).noneMatch(packet -> new String(packet, ISO_8859_1).contains(MARK));
    }

    /** Each file must arrive, by whichever way. It returns when both listeners have had one from the air. */
    private static void sendUntilHeard(McdataClient sender, Node at, List<BlockingQueue<ReceivedFile>> listeners)
            throws IOException {
        Path file = Files.writeString(folder.resolve("plan.txt"), MARK.repeat(2000));
        await().atMost(PATIENCE.multipliedBy(2)).until(() -> {
            double heard = metric(at, "broadcast_heard_bytes");
            sender.sendFile(Target.group(new McdataId("sip:fire@mcx.example")), OutgoingFile.of(file))
                    .outcome()
                    .get();
            for (BlockingQueue<ReceivedFile> files : listeners) {
                assertThat(files.take().path()).hasSameBinaryContentAs(file);
            }
            return metric(at, "broadcast_heard_bytes") - heard > Files.size(file);
        });
    }

    /** By key ID, as anyone in range can read them. */
    private static Map<String, List<Long>> indices(Queue<byte[]> air) {
        Map<String, List<Long>> indices = new HashMap<>();
        for (byte[] packet : air) {
            ByteBuffer octets = ByteBuffer.wrap(packet);
            int first = octets.getInt(packet.length - 8);
            int second = octets.getInt(packet.length - 4);
            boolean rtcp = Byte.toUnsignedInt(packet[IP_AND_UDP + 1]) == 204;
            indices.computeIfAbsent(Integer.toHexString(rtcp ? second : first), any -> new ArrayList<>())
                    .add(rtcp ? first & Integer.MAX_VALUE : (long) second << 16 | octets.getChar(IP_AND_UDP + 2));
        }
        return indices;
    }

    private BlockingQueue<ReceivedFile> listener(String name, Node node, Lab lab) throws Exception {
        Queue<BroadcastEvent> events = new ConcurrentLinkedQueue<>();
        BlockingQueue<ReceivedFile> files = new LinkedBlockingQueue<>();
        client(
                name,
                node,
                builder -> builder.onFile(folder.resolve(name), files::add)
                        .broadcastFromLab(lab.air())
                        .broadcastSilence(PATIENCE)
                        .onBroadcast(events::add));
        await().atMost(PATIENCE)
                .until(() -> events.stream().anyMatch(event -> event.kind() == BroadcastEvent.Kind.LISTENING));
        return files;
    }

    private McdataClient client(String name, Node first, Consumer<ClientBuilder> changes) throws Exception {
        List<InetSocketAddress> servers = Stream.concat(Stream.of(first), NODES.all().stream())
                .distinct()
                .map(Node::sip)
                .toList();
        ClientBuilder builder = McdataClient.builder(servers, Account.sample(name))
                .serverSilence(PATIENCE)
                .keys(keysOf(name));
        changes.accept(builder);
        return closeLater(builder.start());
    }

    /** The sum of the counters that match. */
    private static double metric(Node node, String name) {
        try (InputStream in = URI.create("http://" + node.host() + ':' + HTTP_PORT + "/metrics")
                .toURL()
                .openStream()) {
            return Pattern.compile("(?m)^mcx_" + name + "\\S* (\\S+)$")
                    .matcher(new String(in.readAllBytes(), UTF_8))
                    .results()
                    .mapToDouble(line -> Double.parseDouble(line.group(1)))
                    .sum();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private <T extends AutoCloseable> T closeLater(T resource) {
        open.push(resource);
        return resource;
    }

    private static Path keysOf(String name) {
        return folder.resolve(name + ".keys");
    }
}
