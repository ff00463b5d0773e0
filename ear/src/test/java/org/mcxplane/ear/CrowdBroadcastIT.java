package org.mcxplane.ear;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.mcxplane.ear.ClientUser.assertConfirmed;
import static org.mcxplane.ear.ClientUser.next;

import io.netty.util.ResourceLeakDetector;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.mcxplane.cli.lab.Lab;
import org.mcxplane.cli.lab.NetworkFunction;
import org.mcxplane.cli.server.Folders;
import org.mcxplane.cli.server.Ports;
import org.mcxplane.client.Delivery;
import org.mcxplane.client.OutgoingFile;
import org.mcxplane.client.ShortData;
import org.mcxplane.ear.harness.Build;
import org.mcxplane.ear.harness.Node;
import org.mcxplane.ear.peer.Group;
import org.mcxplane.protocols.subchannel.Technology;

/** One copy on the air for fifty listeners, beside five members on unicast. */
@Timeout(300)
class CrowdBroadcastIT {
    private static final int FILE_OCTETS = 10_000_000;

    /** The lab copies each packet for each listener. With the usual 1400 that needs a core, which a test run cannot spare. */
    private static final String MTU = System.getProperty("crowd.mtu", "8000");

    private static final Duration PATIENCE = Duration.ofSeconds(120);
    private static final Path HOMES = Build.TARGET.resolve("CrowdBroadcastIT");
    private static final Pattern CHUNK = Pattern.compile("(?s)Message-ID: (\\S+).*?Byte-Range: (\\d+)-.*?\\r\\n\\r\\n");
    private static final Group NEAR = new Group("near");

    /** Another node controls it, so that the server gets one copy per member. */
    private static final Group FAR = new Group("far");

    private static final ResourceLeakDetector.Level LEAK_DETECTION = ResourceLeakDetector.getLevel();

    /** Each packet with a SEND that the lab has carried. */
    private static final Queue<String> SENDS = new ConcurrentLinkedQueue<>();

    @TempDir
    static Path folder;

    private static Lab lab;
    private static Node server;
    private static Node controlling;
    private static Crowd crowd;
    private static URL metrics;

    @BeforeAll
    static void start() throws Exception {
        // In the clients only. Recording every touch of every packet would take minutes.
        ResourceLeakDetector.setLevel(ResourceLeakDetector.Level.DISABLED);
        lab = new Lab();
        lab.tap((tmgi, packet) -> Optional.of(new String(packet, ISO_8859_1))
                .filter(text -> text.contains(" SEND\r\n"))
                .ifPresent(SENDS::add));
        Folders.delete(HOMES);
        metrics = new URL("http://127.0.0.1:" + Ports.free() + "/metrics");
        server = node("mcdata", 1).set("http.port", metrics.getPort());
        controlling = node("controlling", 2).set("node.role", "controlling");
        // Long enough for a busy machine. The wait ends sooner where the server knows whom it has invited.
        server.set("broadcast.gather-time", "8s").set("broadcast.repair-delay", "4s");
        server.set("routes.controlling", FAR.id() + '=' + uri(controlling));
        controlling.set("routes.participating", "*=" + uri(server)).set("routes.check-interval", "2s");
        server.start();
        controlling.start();
        server.awaitReady();
        controlling.awaitReady();
        crowd = new Crowd(server.sip(), lab.air(), folder);
    }

    private static Node node(String name, int number) throws IOException {
        Path home = HOMES.resolve(name);
        return new Node(home, "127.0.5." + number, name)
                .set("directory.folder", Crowd.directory(HOMES.resolve(name + "-directory"), List.of(NEAR, FAR)))
                .set("node.peers", "127.0.5.0/24");
    }

    private static String uri(Node node) {
        return node.identity().replaceFirst("@.*", "@") + node.host() + ':'
                + node.sip().getPort() + ";transport=tcp";
    }

    @AfterAll
    static void stop() {
        Optional.ofNullable(crowd).ifPresent(Crowd::close);
        Stream.of(server, controlling).filter(Objects::nonNull).forEach(Node::kill);
        lab.close();
        ResourceLeakDetector.setLevel(LEAK_DETECTION);
    }

    @AfterEach
    void checkThatNothingIsLeft() {
        server.awaitIdle();
        controlling.awaitIdle();
        assertThat(crowd.members).allSatisfy(member -> {
            assertThat(member.messages).as("further messages").isEmpty();
            assertThat(member.files).as("further files").isEmpty();
        });
        server.log().assertClean();
        controlling.log().assertClean();
    }

    @ParameterizedTest
    @EnumSource
    void reachesAll55OnceWithOneCopyOnTheAirWhateverItLoses(Technology technology) throws Exception {
        NetworkFunction network = switchOn(technology);
        for (double loss : new double[] {0, 0.05}) {
            lab.lose(loss);
            sendShortData(true);
            long heardBefore = counter("heard");
            long repairedBefore = counter("repaired");
            Path file = file(FILE_OCTETS);

            assertAllGet(file, send(NEAR, file));

            assertThat(octetsOnAir()).isEqualTo(FILE_OCTETS);
            long heard = counter("heard") - heardBefore;
            long repaired = counter("repaired") - repairedBefore;
            System.out.printf("%s, loss %s: %d octets heard, %d repaired%n", technology, loss, heard, repaired);
            assertThat(heard + repaired).isEqualTo((long) Crowd.LISTENING * FILE_OCTETS);
            assertThat(heard).isGreaterThan(FILE_OCTETS);
            assertThat(repaired).isGreaterThanOrEqualTo((long) (loss / 2 * Crowd.LISTENING * FILE_OCTETS));
        }
        lab.lose(0);
        Path file = file(FILE_OCTETS);
        Delivery delivery = send(NEAR, file);
        await().atMost(PATIENCE).until(() -> SENDS.size() > 200);

        network.kill();

        assertAllGet(file, delivery);
        assertThat(octetsOnAir()).isLessThan(FILE_OCTETS);
        sendShortData(false);
        network.restart();
        await().atMost(PATIENCE).until(() -> network.bearers().stream().anyMatch(crowd::allListenTo));
        sendShortData(true);
    }

    @Test
    void sendsOneCopyOfWhatAnotherNodeSendsOncePerMember() throws Exception {
        switchOn(Technology.MBMS);
        controlling.log().awaitLine("Groups with members on other nodes are served");
        lab.lose(0.05);
        Path file = file(500_000);

        assertAllGet(file, send(FAR, file));

        assertThat(octetsOnAir()).isEqualTo(500_000);
    }

    private static NetworkFunction switchOn(Technology technology) throws IOException {
        lab.lose(0);
        NetworkFunction network = lab.function(technology);
        network.define(HOMES.resolve("mcdata/bearers/cell.conf"), Map.of("bit-rate", "8Mbit/s", "mtu", MTU));
        await().atMost(PATIENCE).until(() -> network.bearers().stream().anyMatch(crowd::allListenTo));
        return network;
    }

    private static void sendShortData(boolean onAir) throws Exception {
        String text = UUID.randomUUID().toString().repeat(100);
        SENDS.clear();

        Delivery delivery = crowd.sender.client.send(ClientUser.to(NEAR), ShortData.text(text));

        for (ClientUser member : crowd.members) {
            assertThat(next(member.messages).text()).isEqualTo(text);
        }
        assertConfirmed(delivery);
        assertThat(octetsOnAir() / text.length()).as("copies on the air").isEqualTo(onAir ? 1 : 0);
        server.awaitIdle();
    }

    private static Path file(int size) throws IOException {
        Path file = Files.createTempFile(folder, "map", ".bin");
        byte[] octets = new byte[size];
        new Random(size).nextBytes(octets);
        return Files.write(file, octets);
    }

    private static Delivery send(Group group, Path file) throws IOException {
        SENDS.clear();
        return crowd.sender.client.sendFile(
                ClientUser.to(group), OutgoingFile.of(file).mandatory());
    }

    private static void assertAllGet(Path file, Delivery delivery) throws Exception {
        await().atMost(PATIENCE).until(delivery.outcome()::isDone);
        assertConfirmed(delivery);
        for (ClientUser member : crowd.members) {
            Path copy = next(member.files).path();
            assertThat(Files.mismatch(file, copy)).as("where %s differs", copy).isEqualTo(-1);
            Files.delete(copy);
        }
    }

    /** Of the messages since the last sending, having checked that no octet went twice. */
    private static int octetsOnAir() {
        Map<String, BitSet> messages = new HashMap<>();
        for (String send : SENDS) {
            Matcher chunk = CHUNK.matcher(send);
            assertThat(chunk.find()).as("a Message-ID and a Byte-Range").isTrue();
            BitSet octets = messages.computeIfAbsent(chunk.group(1), any -> new BitSet());
            int from = Integer.parseInt(chunk.group(2));
            int to = from + send.lastIndexOf("\r\n-------") - chunk.end();
            assertThat(octets.get(from, to).isEmpty())
                    .as("the first copy of %s", chunk.group())
                    .isTrue();
            octets.set(from, to);
        }
        return messages.values().stream().mapToInt(BitSet::cardinality).sum();
    }

    private static long counter(String name) throws IOException {
        try (InputStream in = metrics.openStream()) {
            Matcher value = Pattern.compile("(?m)^mcx_broadcast_" + name + "_bytes_total (\\S+)")
                    .matcher(new String(in.readAllBytes(), UTF_8));
            assertThat(value.find()).isTrue();
            return (long) Double.parseDouble(value.group(1));
        }
    }
}
