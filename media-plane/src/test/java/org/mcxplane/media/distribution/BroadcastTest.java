package org.mcxplane.media.distribution;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mcxplane.media.broadcast.BroadcastCounter;
import org.mcxplane.protocols.documents.Group;
import org.mcxplane.protocols.keys.Key;
import org.mcxplane.protocols.keys.KeyPurpose;
import org.mcxplane.protocols.keys.LinkKeys;
import org.mcxplane.protocols.mcdata.FdNotification;
import org.mcxplane.protocols.mcdata.FdSignalling;
import org.mcxplane.protocols.mcdata.MediaTypes;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.msrp.MsrpUri;
import org.mcxplane.protocols.msrp.OutgoingMessage;
import org.mcxplane.protocols.msrp.Status;
import org.mcxplane.protocols.payload.Hop;
import org.mcxplane.protocols.payload.Replays;
import org.mcxplane.protocols.subchannel.McService;

/** One copy on a bearer, its repair, and the choice of path. */
class BroadcastTest extends DistributionFixture {
    private static final List<String> NAMES = List.of("bob", "dave", "erin");
    private static final String NEVER = "1h";

    private final List<Participant> members = new ArrayList<>();

    @BeforeEach
    void repairSoon() {
        broadcastSettings.putAll(Map.of("min-listeners", "2", "gather-time", "20s", "repair-delay", "600ms"));
    }

    private void openOnAir(Service service, String bitRate, boolean confirming) throws IOException {
        openOnAir(service, bitRate, confirming, NAMES);
    }

    private void openOnAir(Service service, String bitRate, boolean confirming, List<String> names) throws IOException {
        open(service, names.toArray(String[]::new));
        radio.switchOn(bitRate);
        names.forEach(name -> radio.report(name, true));
        for (Leg leg : communication.recipients()) {
            members.add(listener(leg, confirming).connect());
            if (!confirming) {
                radio.listening.reportSession(
                        leg.user(),
                        McService.MCDATA,
                        Radio.BEARER,
                        communication.id().toString(),
                        true);
            }
        }
        alice.connect();
        await().until(() ->
                members.stream().allMatch(member -> member.leg.bearer().isPresent()));
    }

    private Participant listener(Leg leg, boolean confirming) {
        Participant member = participant(leg).listen(confirming);
        radio.tuned.add(member);
        return member;
    }

    private void assertAllReceiveOnce(String body) throws InterruptedException {
        for (Participant member : members) {
            assertReceives(member, body);
        }
        await().until(() -> members.stream().allMatch(member -> member.leg.queue.isEmpty()));
        assertThat(members).allSatisfy(member -> assertThat(member.received).isEmpty());
        assertThat(count(DistributionCounter.DELIVERIES_LOST)).isZero();
    }

    @Test
    void sendsAFileOnceForAllAndUnmapsWhenAllHaveIt() throws Exception {
        broadcastSettings.put("repair-delay", NEVER);
        openOnAir(Service.FILE_DISTRIBUTION, "8Mbit/s", true);
        String file = random(100 * KIB);

        alice.send("file", MediaTypes.FILE, file, true);

        assertAllReceiveOnce(file);
        assertThat(List.of(next(alice.outcomes), next(alice.outcomes)))
                .containsExactly("file accepted", "file confirmed");
        assertThat(radio.count(BroadcastCounter.AIRED_BYTES)).isEqualTo(file.length());
        assertThat(radio.count(BroadcastCounter.REPAIRED_BYTES)).isZero();
        assertThat(radio.broadcasting.octetsSaved()).isEqualTo(2L * file.length());
        await().untilAsserted(() -> assertThat(radio.control).containsExactly("MapGroup", "UnmapGroup"));
    }

    @Test
    void putsAWholeSendInEachPacketWithoutAnyonesPath() throws Exception {
        openOnAir(Service.SDS_SESSION, "8Mbit/s", true);

        alice.send("sds1", MULTIPART, sds(5), false);

        assertAllReceiveOnce(sds(5));
        String id = radio.sends.get(0).split(" ")[1];
        String uri = "msrp://mcx.invalid/" + communication.broadcastToken().orElseThrow() + ";tcp";
        int size = sds(5).length();
        assertThat(radio.sends)
                .containsExactly("MSRP " + id + " SEND\r\nTo-Path: " + uri + "\r\nFrom-Path: " + uri
                        + "\r\nFailure-Report: partial\r\nMessage-ID: sds1\r\nByte-Range: 1-" + size + "/" + size
                        + "\r\nContent-Type: " + MULTIPART + "\r\n\r\n" + sds(5) + "\r\n-------" + id + "$\r\n");
    }

    @Test
    void repairsWhatEachListenerMissedFromTheSpool() throws Exception {
        openOnAir(Service.FILE_DISTRIBUTION, "12Mbit/s", true);
        Random random = new Random(5);
        radio.misses = (member, number) -> random.nextInt(20) == 0;
        String file = random(3 * MIB);

        alice.send("file", MediaTypes.FILE, file, false);

        assertAllReceiveOnce(file);
        assertThat(count(DistributionCounter.SPOOL_WRITES)).isPositive();
        assertThat(radio.count(BroadcastCounter.AIRED_BYTES)).isEqualTo(file.length());
        assertThat(radio.count(BroadcastCounter.REPAIRED_BYTES)).isPositive();
        assertThat(radio.count(BroadcastCounter.HEARD_BYTES)).isPositive();
        assertThat(radio.count(BroadcastCounter.HEARD_BYTES) + radio.count(BroadcastCounter.REPAIRED_BYTES))
                .isEqualTo(3L * file.length());
    }

    @Test
    void keepsMessagesInOrderWhenAnEarlierOneIsLost() throws Exception {
        openOnAir(Service.SDS_SESSION, "8Mbit/s", true);
        radio.misses = (member, number) -> number % 7 == members.indexOf(member);

        for (int size = 1; size <= 40; size++) {
            alice.send("sds" + size, MULTIPART, sds(size * 60), false);
        }

        for (int size = 1; size < 40; size++) {
            for (Participant member : members) {
                assertReceives(member, sds(size * 60));
            }
        }
        assertAllReceiveOnce(sds(40 * 60));
    }

    @Test
    void doesNotGiveAListenerItsOwnMessage() throws Exception {
        openOnAir(Service.SDS_SESSION, "8Mbit/s", true);
        Participant sender = members.get(0);

        sender.send("own1", MULTIPART, sds(1), true);
        assertReceives(members.get(1), sds(1));
        assertReceives(members.get(2), sds(1));
        alice.send("sds2", MULTIPART, sds(2), false);

        assertAllReceiveOnce(sds(2));
        assertThat(radio.sends).hasSize(2);
    }

    @Test
    void deliversAMessageWhoseSenderHasUsedItsIdBefore() throws Exception {
        openOnAir(Service.SDS_SESSION, "8Mbit/s", true);

        for (int size = 1; size <= 2; size++) {
            alice.send("same", MULTIPART, sds(size), false);
            assertAllReceiveOnce(sds(size));
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void movesEveryoneToUnicastInMidFileWhenTheBearerIsLost(boolean confirming) throws Exception {
        broadcastSettings.put("repair-delay", NEVER);
        openOnAir(Service.FILE_DISTRIBUTION, "400kbit/s", confirming);
        String file = random(4 * MIB);
        alice.send("file", MediaTypes.FILE, file, false);
        await().until(() -> radio.sends.size() > 10);

        radio.bearers.remove(Radio.BEARER);

        assertAllReceiveOnce(file);
    }

    @Test
    void pagesAndUnmapsWhenTooFewListenAndMapsAgainWhenEnoughDo() throws Exception {
        openOnAir(Service.SDS_SESSION, "8Mbit/s", true);

        radio.report("bob", false);
        radio.report("dave", false);
        await().until(() -> radio.control.contains("UnmapGroup"));
        alice.send("sds1", MULTIPART, sds(1), false);
        assertAllReceiveOnce(sds(1));
        assertThat(radio.sends).isEmpty();

        radio.report("dave", true);
        await().until(() -> members.get(1).leg.bearer().isPresent());
        alice.send("sds2", MULTIPART, sds(2), false);
        assertAllReceiveOnce(sds(2));
        await().untilAsserted(() ->
                assertThat(radio.control).containsExactly("MapGroup", "ApplicationPaging", "UnmapGroup", "MapGroup"));
        assertThat(members.get(0).leg.bearer()).isEmpty();
    }

    @Test
    void switchesFromUnicastToTheBearerInMidFile() throws Exception {
        broadcastSettings.put("repair-delay", NEVER);
        openOnAir(Service.FILE_DISTRIBUTION, "8Mbit/s", true);
        NAMES.forEach(name -> radio.report(name, false));
        await().until(() ->
                members.stream().allMatch(member -> member.leg.bearer().isEmpty()));
        String file = random(100 * KIB);
        OutgoingMessage message = alice.begin("file", MediaTypes.FILE, file.length(), false);
        alice.write(message, file.substring(0, 60 * KIB));
        await().until(() -> members.stream().allMatch(member -> member.receivedOctets.get() == 60 * KIB));

        NAMES.forEach(name -> radio.report(name, true));
        await().until(() ->
                members.stream().allMatch(member -> member.leg.bearer().isPresent()));
        alice.finish(message, file.substring(60 * KIB));

        assertAllReceiveOnce(file);
        assertThat(radio.count(BroadcastCounter.AIRED_BYTES)).isEqualTo(40 * KIB);
    }

    @Test
    void endsAnAbortedMessageAtEveryListenerAndTakesItsSecondAttempt() throws Exception {
        openOnAir(Service.FILE_DISTRIBUTION, "8Mbit/s", true);
        String file = random(20 * KIB);
        OutgoingMessage message = alice.begin("file", MediaTypes.FILE, file.length(), false);
        alice.write(message, file.substring(0, 10 * KIB));
        await().until(() -> members.stream().allMatch(member -> member.receivedOctets.get() == 10 * KIB));

        alice.abort(message);
        for (Participant member : members) {
            assertReceives(member, "#");
        }
        alice.send("file", MediaTypes.FILE, file, false);

        assertAllReceiveOnce(file);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void passesAListenersRefusalToTheSender(boolean confirming) throws Exception {
        openOnAir(Service.STANDALONE_SDS, "8Mbit/s", confirming);
        members.get(0).refusal = new Status(415, "not for me");

        alice.send("sds1", MULTIPART, sds(1), false);

        assertThat(List.of(next(alice.outcomes), next(alice.outcomes)))
                .containsExactly("sds1 accepted", "sds1 415 undelivered to <sip:bob@mcx.example>: not for me");
    }

    @Test
    void tellsTheSenderOfAListenerThatNeitherHearsNorAnswers() throws Exception {
        stallTime = Duration.ofSeconds(1);
        openOnAir(Service.STANDALONE_SDS, "8Mbit/s", true);
        radio.tuned.remove(members.get(0));
        members.get(0).confirms = false;
        members.get(0).stall(true);

        alice.send("sds1", MULTIPART, sds(1), false);

        assertThat(next(alice.outcomes)).isEqualTo("sds1 accepted");
        assertThat(next(alice.outcomes)).startsWith("sds1 408 undelivered to <sip:bob@mcx.example>");
    }

    @Test
    void repairsForAPlainListenerOnlyIfItsDispositionDoesNotCome() throws Exception {
        broadcastSettings.put("disposition-timeout", "2s");
        completionRequested = true;
        openOnAir(Service.FILE_DISTRIBUTION, "8Mbit/s", false);
        radio.misses = (member, number) -> member == members.get(0) && number == 3;
        String file = random(20 * KIB);
        FdSignalling offer = FdSignalling.of(Instant.EPOCH, FILE_IDS.conversationId(), FILE_IDS.messageId());

        distribution.notified(id("bob"), offer.notification(FdNotification.Type.ACCEPTED, Instant.EPOCH));
        alice.send("file", MediaTypes.FILE, file, false);
        for (Participant member : members.subList(1, 3)) {
            assertReceives(member, file);
            distribution.notified(member.leg.user(), offer.notification(FdNotification.Type.COMPLETED, Instant.EPOCH));
        }
        distribution.notified(id("bob"), offer.notification(FdNotification.Type.ACCEPTED, Instant.EPOCH));

        assertReceives(members.get(0), file);
        await().until(() -> count(DistributionCounter.DELIVERIES_MADE) == 3);
        assertThat(radio.count(BroadcastCounter.REPAIRED_BYTES)).isEqualTo(file.length());
    }

    @Test
    void sendsAPlainListenerNothingByUnicastIfNoProofIsAskedFor() throws Exception {
        openOnAir(Service.SDS_SESSION, "8Mbit/s", false);

        alice.send("sds1", MULTIPART, sds(3000), false);

        assertAllReceiveOnce(sds(3000));
        assertThat(radio.count(BroadcastCounter.REPAIRED_BYTES)).isZero();
    }

    @Test
    void keepsMessagesInOrderAroundAListenersOwn() throws Exception {
        broadcastSettings.put("repair-delay", NEVER);
        openOnAir(Service.SDS_SESSION, "8Mbit/s", true);
        Participant deaf = members.get(0);
        radio.misses = (member, number) -> member == deaf && number == 0;

        alice.send("sds1", MULTIPART, sds(1), false);
        assertReceives(members.get(2), sds(1));
        deaf.send("own2", MULTIPART, sds(2), false);
        assertReceives(members.get(2), sds(2));
        alice.send("sds3", MULTIPART, sds(3), false);
        assertReceives(members.get(2), sds(3));
        radio.report("bob", false);

        assertReceives(deaf, sds(1));
        assertReceives(deaf, sds(3));
    }

    @ParameterizedTest
    @ValueSource(strings = {MULTIPART, MediaTypes.PAYLOAD})
    void sendsShortDataByUnicastToAPlainListenerThatAnswersWithACsk(String type) throws Exception {
        broadcastSettings.putAll(Map.of("min-listeners", "1", "repair-delay", NEVER));
        open(Service.STANDALONE_SDS, "bob");
        radio.switchOn("8Mbit/s");
        radio.report("bob", true);
        radio.listening.reportSession(
                id("bob"), McService.MCDATA, Radio.BEARER, communication.id().toString(), true);
        await().until(() -> bob.leg.bearer().isPresent());
        alice.connect().send("sds1", type, type.equals(MULTIPART) ? sds(1) : "\3\1\170\0\2\2A", false);
        assertThat(next(alice.outcomes)).isEqualTo("sds1 accepted");
        List<Key> csk = List.of(Key.random(KeyPurpose.CSK));
        Hop hop = new Hop(LinkKeys.of(() -> csk), new Replays(1, Optional.empty()), InstantSource.system());

        bob.leg.protect(new LegProtection(Optional.of(hop), Group.Protection.NONE, refusal -> {}));
        bob.connect();

        assertThat(next(bob.received)).contains("\3\1\170\0\2\2");
        assertThat(radio.sends).isEmpty();
    }

    @Test
    void movesAPlainListenerToUnicastWhenTheSpoolCannotKeepItsRepair() throws Exception {
        broadcastSettings.put("min-listeners", "1");
        spoolOctets = KIB;
        openOnAir(Service.FILE_DISTRIBUTION, "400kbit/s", false, List.of("bob"));
        String file = random(6 * MIB);

        alice.send("file", MediaTypes.FILE, file, false);

        assertAllReceiveOnce(file);
    }

    @Test
    void passesAnErrorResponseToASendOnTheAirToTheSender() throws Exception {
        broadcastSettings.putAll(Map.of("min-listeners", "1", "repair-delay", NEVER));
        open(Service.STANDALONE_SDS, "bob");
        radio.switchOn("8Mbit/s");
        radio.report("bob", true);
        MsrpUri server = bob.leg.localUri();
        String paths = "To-Path: " + server + "\r\nFrom-Path: " + bob.path() + "\r\n";
        bob.leg.connect(bob.listen(true).asPeer(true));
        await().until(() -> bob.leg.bearer().isPresent());
        try (Socket socket = new Socket(server.host(), server.port())) {
            String bind = "MSRP bind SEND\r\n" + paths + "Message-ID: bind\r\nByte-Range: 1-0/0\r\n-------bind$\r\n";
            socket.getOutputStream().write(bind.getBytes(US_ASCII));
            alice.connect().send("sds1", MULTIPART, sds(1), false);
            await().until(() -> !radio.sends.isEmpty());
            String id = radio.sends.get(0).split(" ")[1];

            String error = "MSRP " + id + " 415 not for me\r\n" + paths + "-------" + id + "$\r\n";
            socket.getOutputStream().write(error.getBytes(US_ASCII));

            assertThat(List.of(next(alice.outcomes), next(alice.outcomes)))
                    .containsExactly("sds1 accepted", "sds1 415 undelivered to <sip:bob@mcx.example>: not for me");
        }
    }

    @Test
    void leavesAFileThatWouldTakeTooLongToUnicast() throws Exception {
        openOnAir(Service.FILE_DISTRIBUTION, "8kbit/s", true);
        String file = random(MIB);

        alice.send("file", MediaTypes.FILE, file, false);

        assertAllReceiveOnce(file);
        assertThat(radio.sends).isEmpty();
    }

    @Test
    void sendsOneCopyAtATerminatingFunctionThatGetsOnePerRecipient() throws Exception {
        broadcastSettings.put("gather-time", "1s");
        open(Service.FILE_DISTRIBUTION, NAMES.toArray(String[]::new));
        radio.switchOn("12Mbit/s");
        NAMES.forEach(name -> radio.report(name, true));
        Distribution terminating = node(Files.createTempDirectory(elsewhere, "t"));
        for (Leg controlling : communication.recipients()) {
            Communication relay = relay(terminating, Plan.Role.TERMINATING, controlling.user());
            members.add(behind(listener(relay.recipients().get(0), true), relay.originator(), controlling));
        }
        radio.misses = (member, number) -> number % 50 == members.indexOf(member);
        String file = random(2 * MIB);

        alice.connect().send("file", MediaTypes.FILE, file, true);

        assertAllReceiveOnce(file);
        assertThat(List.of(next(alice.outcomes), next(alice.outcomes)))
                .containsExactly("file accepted", "file confirmed");
        assertThat(radio.count(BroadcastCounter.AIRED_BYTES)).isEqualTo(file.length());
    }
}
