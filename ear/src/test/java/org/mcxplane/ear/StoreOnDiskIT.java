package org.mcxplane.ear;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mcxplane.ear.harness.OwnServer;
import org.mcxplane.ear.harness.Prerequisite;
import org.mcxplane.ear.harness.Program;
import org.mcxplane.ear.peer.Group;
import org.mcxplane.ear.peer.Mailbox;
import org.mcxplane.ear.peer.Octets;
import org.mcxplane.ear.peer.Peer;
import org.mcxplane.ear.peer.SipMessage;
import org.mcxplane.ear.peer.User;

/** Stored files against a crash, the quota and a full disk, on a server that also stores for those who are away. */
class StoreOnDiskIT {
    private static final User ALICE = new User("alice");
    private static final User BOB = new User("bob");
    private static final User CAROL = new User("carol");
    private static final User DAVE = new User("dave");
    private static final User ERIN = new User("erin");
    private static final byte[] PLAN = Octets.sample(1_500_000);

    @TempDir
    private static Path home;

    private static OwnServer server;

    private final Path folder = home.resolve("deferred");
    private final List<Peer> peers = new ArrayList<>();

    @BeforeAll
    static void start() throws IOException {
        server = OwnServer.start(
                home,
                "--set=deferred.when-unreachable=true",
                "--set=deferred.retry=1s",
                "--set=deferred.max-size-per-user=2MiB",
                "--set=deferred.max-size=5MiB");
        server.awaitReady();
    }

    @AfterAll
    static void stop() {
        server.close();
        assertThat(server.program().err()).doesNotContain(" error: ");
    }

    private Peer registered(User user) {
        Peer peer = server.registered(user.name());
        peers.add(peer);
        return peer;
    }

    @AfterEach
    void leaveNothing() {
        await().atMost(Mailbox.PATIENCE).untilAsserted(() -> assertThat(folder).isEmptyDirectory());
        for (Peer peer : peers) {
            peer.exchange(peer.registration(0));
            peer.leave();
        }
    }

    private List<Path> files(String suffix) throws IOException {
        try (Stream<Path> all = Files.list(folder)) {
            return all.filter(file -> file.toString().endsWith(suffix)).toList();
        }
    }

    @Test
    void afterKill9AWholeFileIsDeliveredAndTheSenderOfEveryOtherIsTold() throws IOException {
        Deferral expired =
                Deferral.offer(registered(ERIN), BOB, Octets.sample(10)).storedFor(BOB);
        Path expiredRecord = files(".record").get(0);
        Deferral ofFormerMember = storedForDaveAsAMemberOfFire();
        Peer alice = registered(ALICE);
        Deferral partial = Deferral.offer(alice, CAROL, PLAN);
        partial.origin().msrp().send(partial.chunks().subList(0, 5));
        Deferral whole = Deferral.offer(alice, BOB, PLAN).storedFor(BOB);

        server.program().handle().descendants().forEach(ProcessHandle::destroyForcibly);
        server.program().awaitExit();
        peers.forEach(Peer::close);
        peers.clear();
        assertThat(files(".part"))
                .singleElement()
                .satisfies(part -> assertThat(part).isNotEmptyFile());
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(folder)))
                .isEqualTo("rwx------");
        for (Path file : files("")) {
            assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                    .isEqualTo("rw-------");
        }
        Files.writeString(expiredRecord, Files.readString(expiredRecord).replaceFirst("since=\\d{4}", "since=2001"));
        Path fire = home.resolve("directory/groups/fire.xml");
        Files.writeString(fire, Files.readString(fire).replace(DAVE.id(), "sip:successor@mcx.example"));
        start();

        assertThat(files(".part")).isEmpty();
        Peer carol = registered(CAROL);
        whole.deliveredTo(registered(BOB), ALICE);
        partial.toldRejectedTo(registered(ALICE), CAROL);
        expired.toldRejectedTo(registered(ERIN), BOB);
        Peer dave = registered(DAVE);
        ofFormerMember.toldRejectedTo(carol, DAVE);
        assertThat(carol.requests("INVITE")).isEmpty();
        assertThat(dave.requests("INVITE")).isEmpty();
    }

    /** Neither stays registered. */
    private static Deferral storedForDaveAsAMemberOfFire() {
        try (Peer carol = server.registered(CAROL.name());
                Peer dave = server.registered(DAVE.name())) {
            Deferral file =
                    Deferral.offer(carol, new Group("fire"), Octets.sample(20)).deferredBy(dave);
            dave.exchange(dave.registration(0));
            file.storedFor(DAVE);
            carol.exchange(carol.registration(0));
            return file;
        }
    }

    @Test
    void offersItAgainAfterTheRetryTime() {
        Peer bob = registered(BOB);
        Deferral.offer(registered(ALICE), BOB, PLAN)
                .deferredBy(bob)
                .storedFor(BOB)
                .deliveredTo(bob, ALICE);
    }

    @Test
    void refusesAFileOverEitherQuotaUntilThereIsRoomAgain() {
        Peer alice = registered(ALICE);
        Deferral forBob = Deferral.offer(alice, BOB, PLAN).storedFor(BOB);
        assertRefused(Deferral.offer(alice, BOB, PLAN), "a user's quota is 2097152 octets");
        Deferral forCarol = Deferral.offer(alice, CAROL, PLAN).storedFor(CAROL);
        Deferral forDave = Deferral.offer(alice, DAVE, PLAN).storedFor(DAVE);
        assertRefused(Deferral.offer(alice, ERIN, PLAN), "the store's quota is 5242880 octets");

        forBob.deliveredTo(registered(BOB), ALICE);
        forCarol.deliveredTo(registered(CAROL), ALICE);
        forDave.deliveredTo(registered(DAVE), ALICE);

        Deferral.offer(alice, ERIN, PLAN).storedFor(ERIN).deliveredTo(registered(ERIN), ALICE);
    }

    @Test
    void aFullDiskGivesARefusalAndNeverATruncatedFile() throws IOException {
        Prerequisite.root("to mount a small file system");
        Prerequisite.tool("mount", "mount");
        Program.start("mount", "-t", "tmpfs", "-o", "size=1m,mode=700", "tmpfs", folder)
                .awaitSuccess();
        try {
            Peer alice = registered(ALICE);
            assertRefused(Deferral.offer(alice, BOB, PLAN), "the disk is full");

            Deferral overtaken = Deferral.offer(alice, BOB, Octets.sample(600_000));
            assertThat(overtaken.origin().awaitAnswer().warningCode()).isEqualTo(232);
            Path ballast = Files.write(folder.resolve("ballast"), new byte[700_000]);
            overtaken.origin().msrp().offer(overtaken.chunks());
            assertThat(overtaken.origin().msrp().awaitReport().header("Status"))
                    .contains("413 undelivered to <" + BOB.id(), "the disk is full");
            assertThat(files("")).containsExactly(ballast);

            Files.delete(ballast);
            Deferral.offer(alice, BOB, Octets.sample(500_000)).storedFor(BOB).deliveredTo(registered(BOB), ALICE);
            await().atMost(Mailbox.PATIENCE).until(() -> files("").isEmpty());
        } finally {
            Program.start("umount", "--lazy", folder).awaitSuccess();
        }
    }

    private static void assertRefused(Deferral file, String cause) {
        SipMessage answer = file.origin().awaitAnswer();
        assertThat(answer.status()).isEqualTo(404);
        assertThat(answer.header("Warning")).contains("is not registered", "cannot be stored: " + cause);
    }
}
