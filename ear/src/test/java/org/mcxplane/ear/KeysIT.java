package org.mcxplane.ear;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;
import static org.mcxplane.ear.ClientUser.assertConfirmed;
import static org.mcxplane.ear.ClientUser.next;

import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.Collection;
import java.util.Deque;
import java.util.EnumMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.mcxplane.cli.Mcx;
import org.mcxplane.client.BroadcastEvent;
import org.mcxplane.client.ClientBuilder;
import org.mcxplane.client.OutgoingFile;
import org.mcxplane.client.Safeguard;
import org.mcxplane.client.SdsSession;
import org.mcxplane.client.ShortData;
import org.mcxplane.client.Target;
import org.mcxplane.ear.harness.LabBearer;
import org.mcxplane.ear.harness.OwnServer;
import org.mcxplane.ear.harness.ServerLog;
import org.mcxplane.ear.peer.Body;
import org.mcxplane.ear.peer.Peer;
import org.mcxplane.ear.peer.SipMessage;
import org.mcxplane.ear.peer.User;
import org.mcxplane.protocols.keys.Key;
import org.mcxplane.protocols.keys.KeyFiles;
import org.mcxplane.protocols.keys.KeyPurpose;
import org.mcxplane.protocols.keys.KeySet;
import org.mcxplane.protocols.keys.SharedKey;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mikey.MikeySakke;
import org.mcxplane.protocols.mikey.Tgk;
import org.mcxplane.protocols.rtp.SrtpReceiver;
import org.mcxplane.protocols.subchannel.Technology;

/** One server of the sample deployment, with keys from {@code mcx lab kms}. */
@Timeout(150)
class KeysIT {
    private static final McdataId FIRE = new McdataId("sip:fire@mcx.example");
    private static final String MARK = "north gate ";
    private static final int FILE_SIZE = 5000 * MARK.length();
    private static final Duration PATIENCE = Duration.ofSeconds(60);

    @TempDir
    static Path folder;

    private static OwnServer server;
    private static Throwable refusedWithoutKeys;

    /** Every secret that a test has come to know. */
    private static final List<byte[]> SECRETS = new ArrayList<>();

    private final Deque<AutoCloseable> open = new ArrayDeque<>();

    @BeforeAll
    static void startAndProvision() throws IOException {
        server = OwnServer.start(
                home(),
                "--set=keys.poll-interval=100ms",
                "--set=directory.poll-interval=100ms",
                "--set=broadcast.min-listeners=2",
                "--set=broadcast.gather-time=15s",
                "--set=broadcast.repair-delay=15s");
        kms("--group", "fire", "alice", "bob", "carol", "dave");
        server.awaitReady();
        refusedWithoutKeys = catchThrowable(
                () -> new ClientUser(server.sip(), new User("alice"), folder, builder -> builder.keys(file("alice"))));
        kms("--home", home().toString(), "erin");
        await().atMost(PATIENCE).until(() -> Files.notExists(home().resolve("keys/incoming/server.keys")));
        KeySet own = KeySet.read(file("server"));
        own.identities().forEach(identity -> SECRETS.addAll(List.of(identity.rsk(), identity.ssk())));
        own.shared().forEach(spk -> SECRETS.add(spk.key().material()));
    }

    @AfterEach
    void closeAndLookForSecrets() throws Exception {
        while (!open.isEmpty()) {
            open.pop().close();
        }
        List<byte[]> said = new ArrayList<>(
                List.of((server.program().out() + server.program().err() + metrics()).getBytes(UTF_8)));
        try (Stream<Path> files =
                Stream.concat(Files.walk(home().resolve("logs")), Files.walk(home().resolve("keys")))) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                said.add(Files.readAllBytes(file));
            }
        }
        String all = said.stream().map(KeysIT::text).collect(Collectors.joining());
        assertThat(all).contains("Added the keys", "mcx-sealed-keys").doesNotContain("LEAK:");
        for (byte[] secret : SECRETS) {
            byte[] part = Arrays.copyOf(secret, 15);
            assertThat(Stream.of(
                            text(part),
                            Base64.getEncoder().encodeToString(part),
                            HexFormat.of().formatHex(part),
                            HexFormat.of().withUpperCase().formatHex(part),
                            Arrays.toString(part).replace("]", "")))
                    .noneMatch(all::contains);
        }
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void clientWithKeysDoesNotGoOnUnprotectedAtAServerWithoutAny() {
        assertThat(refusedWithoutKeys).hasMessageContaining("the server has no keys");
    }

    @Test
    void takesOnlyAFreshCskThatItsOwnUserHasSentToThisServer() throws Exception {
        Peer alice = closeLater(new Peer(new User("alice"), server.sip(), Peer.Transport.TCP));
        Tgk csk = Tgk.random(KeyPurpose.CSK);
        SECRETS.add(csk.key().material());
        String service = Peer.SERVICE_IDENTITY;
        MikeySakke own = mikey("alice");
        byte[] stale = own.seal(csk, service, Instant.now().minus(Duration.ofHours(1)));
        for (byte[] wrong :
                List.of(mikey("bob").seal(csk, service), own.seal(csk, "sip:bob@mcx.example"), stale, new byte[9])) {
            SipMessage answer = logOn(alice, wrong);
            assertThat(List.of(answer.status(), answer.warningCode())).containsExactly(488, 136);
        }
        assertThat(logOn(alice, own.seal(csk, service)).status()).isEqualTo(200);
        assertThat(logOn(alice, stale).status())
                .as("a refresh with the CSK that is known")
                .isEqualTo(200);
        alice.leave();
    }

    @Test
    void sessionOutlivesItsCsksAndFollowsANewGmkInTheKeyFile() throws Exception {
        Path alicesFile = Files.copy(file("alice"), folder.resolve("rotating.keys"));
        ClientUser alice = client("alice", builder -> builder.keys(alicesFile).apply(Safeguard.PROTECTED));
        ClientUser bob = client("bob", builder -> builder.keys(file("bob")));
        ClientUser carol = client("carol", builder -> builder.keys(file("carol")));
        SdsSession session = alice.client.openSession(Target.group(FIRE));
        session.send(ShortData.text("before"));
        assertThat(List.of(next(bob.messages).text(), next(carol.messages).text()))
                .containsOnly("before");

        alice.client.renewCsk();
        bob.client.renewCsk();
        KeySet gmk = new KeySet(
                Optional.empty(), List.of(), List.of(SharedKey.gmk(FIRE, Key.random(KeyPurpose.GMK), Instant.now())));
        bob.client.replaceKeys(KeySet.read(file("bob")).with(gmk));
        KeyFiles.write(alicesFile, KeySet.read(alicesFile).with(gmk), Optional.empty());

        // Carol lacks the new key, so her loss shows when alice has taken it up.
        await().atMost(PATIENCE).pollInterval(Duration.ofMillis(500)).until(() -> {
            session.send(ShortData.text("after"));
            assertThat(next(bob.messages).text()).isEqualTo("after");
            return alice.losses.stream().anyMatch(loss -> loss.recipient().equals(Optional.of(carol.id)));
        });
        assertThat(bob.problems).isEmpty();
    }

    @Test
    void protectedBroadcastReachesMembersWithTheKeyAndNobodyElse() throws Exception {
        LabBearer bearer =
                closeLater(new LabBearer(home().resolve("bearers"), Technology.MBMS, Map.of("protected", "true")));
        Queue<byte[]> air = new ConcurrentLinkedQueue<>();
        bearer.lab().tap((tmgi, packet) -> air.add(packet));
        Map<KeyPurpose, Tgk> davesKeys = keysSentTo("dave");
        Map<KeyPurpose, Tgk> outsidersKeys = keysSentTo("erin");
        assertThat(outsidersKeys).containsOnlyKeys(KeyPurpose.MSCCK);
        ClientUser sender = client("alice", builder -> builder.keys(file("alice")));
        List<ClientUser> listeners = List.of(listener("bob", bearer), listener("carol", bearer));
        ClientUser keyless =
                client("dave", builder -> builder.broadcastFromLab(bearer.lab().air()));
        assertThat(next(keyless.problems)).contains("cannot receive a protected bearer");

        sendFile(sender, List.of(listeners.get(0), listeners.get(1), keyless));

        assertThat(savedOctets()).as("what two listeners took from one copy").isPositive();
        assertThat(air.stream().map(KeysIT::text))
                .noneMatch(packet -> Stream.of(MARK, "MSRP", "sip:", "MCDM").anyMatch(packet::contains));
        assertThat(opened(air, outsidersKeys.get(KeyPurpose.MSCCK)))
                .contains(FIRE.uri())
                .doesNotContain(MARK);
        assertThat(opened(air, davesKeys.get(KeyPurpose.MUSIK))).contains("MSRP ", MARK);

        keyless.close();
        Path group = home().resolve("directory/groups/fire.xml");
        long readings = readingsOfDirectory();
        Files.writeString(group, Files.readString(group).replaceAll("(?s)<entry uri=\"sip:dave@.*?</entry>", ""));
        await().atMost(PATIENCE).until(() -> readingsOfDirectory() > readings);
        await().atMost(PATIENCE).until(() -> {
            air.clear();
            double before = savedOctets();
            sendFile(sender, listeners);
            return savedOctets() > before
                    && opened(air, davesKeys.get(KeyPurpose.MUSIK)).isEmpty();
        });
        assertThat(listeners).allSatisfy(member -> assertThat(member.problems).isEmpty());
    }

    private static long readingsOfDirectory() throws IOException {
        return new ServerLog(home().resolve("logs/messages.log"))
                .whole()
                .lines()
                .filter(line -> line.contains(" users and 1 groups from "))
                .count();
    }

    /** The file is not protected end to end, so that only SRTP hides it. */
    private static void sendFile(ClientUser sender, List<ClientUser> recipients) throws Exception {
        Path file = Files.writeString(folder.resolve("plan.txt"), MARK.repeat(FILE_SIZE / MARK.length()));
        assertConfirmed(sender.client.sendFile(Target.group(FIRE), OutgoingFile.of(file)));
        for (ClientUser recipient : recipients) {
            assertThat(next(recipient.files).path()).hasSameBinaryContentAs(file);
        }
    }

    /** Registers a raw peer until it has had the announcement, which follows any key download. */
    private Map<KeyPurpose, Tgk> keysSentTo(String name) throws Exception {
        Peer peer = closeLater(server.registered(name));
        Map<KeyPurpose, Tgk> keys = new EnumMap<>(KeyPurpose.class);
        while (!keys.containsKey(KeyPurpose.MSCCK)) {
            Body body = peer.awaitRequest("MESSAGE").body();
            Matcher sdp = Pattern.compile("a=key-mgmt:mikey (\\S+)").matcher(text(body.octets()));
            boolean announcement = sdp.find();
            KeyPurpose purpose = announcement ? KeyPurpose.MSCCK : KeyPurpose.MUSIK;
            byte[] message = announcement
                    ? Base64.getDecoder().decode(sdp.group(1))
                    : body.part("application/mikey").octets();
            keys.put(purpose, mikey(name).open(message, Peer.SERVICE_IDENTITY, purpose));
            SECRETS.add(keys.get(purpose).key().material());
        }
        assertThat(peer.exchange(peer.registration(0)).status()).isEqualTo(200);
        peer.leave();
        return keys;
    }

    /** All that a key opens of the IPv4 packets. */
    private static String opened(Collection<byte[]> air, Tgk key) {
        SrtpReceiver receiver = new SrtpReceiver(key);
        return air.stream()
                .flatMap(packet -> receiver.open(Unpooled.wrappedBuffer(packet).skipBytes(28)).stream())
                .map(clear -> clear.toString(ISO_8859_1))
                .collect(Collectors.joining());
    }

    private ClientUser listener(String name, LabBearer bearer) throws Exception {
        BlockingQueue<BroadcastEvent> events = new LinkedBlockingQueue<>();
        ClientUser user = client(
                name,
                builder -> builder.keys(file(name))
                        .broadcastFromLab(bearer.lab().air())
                        .broadcastSilence(PATIENCE)
                        .onBroadcast(events::add));
        await().atMost(PATIENCE)
                .until(() -> events.stream().anyMatch(event -> event.kind() == BroadcastEvent.Kind.LISTENING));
        return user;
    }

    private ClientUser client(String name, Consumer<ClientBuilder> changes) throws Exception {
        return closeLater(new ClientUser(server.sip(), new User(name), folder, changes));
    }

    private <T extends AutoCloseable> T closeLater(T resource) {
        open.push(resource);
        return resource;
    }

    private static SipMessage logOn(Peer peer, byte[] mikey) {
        return peer.exchange(peer.registration(60).body(new Body("application/mikey", mikey)));
    }

    private static MikeySakke mikey(String name) throws IOException {
        return new MikeySakke(KeySet.read(file(name)), new User(name).id());
    }

    private static void kms(String... arguments) {
        StringWriter said = new StringWriter();
        String[] words = Stream.concat(
                        Stream.of(
                                "lab", "kms", "--folder", folder.resolve("kms").toString()),
                        Stream.of(arguments))
                .toArray(String[]::new);
        assertThat(Mcx.run(new PrintWriter(said), new PrintWriter(said), words))
                .as("%s", said)
                .isZero();
    }

    private static String metrics() throws IOException {
        try (InputStream in = URI.create("http://127.0.0.1:" + server.port("metrics") + "/metrics")
                .toURL()
                .openStream()) {
            return text(in.readAllBytes());
        }
    }

    private static double savedOctets() throws IOException {
        return Double.parseDouble(metrics().replaceFirst("(?s).*\nmcx_broadcast_saved_bytes\\S* (\\S+).*", "$1"));
    }

    private static String text(byte[] octets) {
        return new String(octets, ISO_8859_1);
    }

    private static Path file(String name) {
        return folder.resolve("kms/" + name + ".keys");
    }

    private static Path home() {
        return folder.resolve("home");
    }
}
