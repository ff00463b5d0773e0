package org.mcxplane.ear;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.mcxplane.ear.harness.SystemTest;
import org.mcxplane.ear.peer.Body;
import org.mcxplane.ear.peer.Call;
import org.mcxplane.ear.peer.Kind;
import org.mcxplane.ear.peer.Mcdata;
import org.mcxplane.ear.peer.Octets;
import org.mcxplane.ear.peer.Peer;

/** Each service delivers exact octets (TS 24.582 6.3 and 7.3), and then frees its connections (clause 8). */
class DeliveryIT extends SystemTest {
    /** Several chunks, and several Payload IEs. */
    private static final byte[] DATA = Octets.sample(200_000);

    @ParameterizedTest
    @EnumSource
    void deliversExactOctetsOneToOne(Kind kind) {
        Peer bob = registered(team.bob());
        Call origin = registered(team.alice()).call(kind, team.bob());

        deliverAndRelease(kind, origin, bob);
    }

    @ParameterizedTest
    @EnumSource
    void deliversExactOctetsToEveryOtherMember(Kind kind) {
        Peer alice = registered(team.alice());
        Peer erin = registered(team.erin());

        deliverAndRelease(
                kind,
                alice.call(kind, team.fire()),
                registered(team.bob()),
                registered(team.carol()),
                registered(team.dave()));

        assertThat(alice.requests("INVITE")).isEmpty();
        assertThat(erin.requests("INVITE")).isEmpty();
    }

    @Test
    void carriesEachParticipantsMessagesToAllOthersInOrder() {
        Communication session = Communication.establish(
                registered(team.alice()).call(Kind.SDS_SESSION, team.fire()),
                registered(team.bob()),
                registered(team.carol()));
        List<Body> replies = List.of(Mcdata.sds(Octets.of("one")), Mcdata.sds(DATA), Mcdata.sds(Octets.of("three")));

        replies.forEach(session.recipient(0)::send);

        for (Body reply : replies) {
            assertThat(session.sender().awaitMessage().body().octets()).isEqualTo(reply.octets());
            assertThat(session.recipient(1).awaitMessage().body().octets()).isEqualTo(reply.octets());
        }
        assertThat(session.recipient(0).completeMessages()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"passive, active, active", "active, passive, passive", "passive, active, passive"})
    void takesEitherRoleOnEachConnection(String sendersRole, String serversRole, String recipientsRole) {
        Peer bob = registered(team.bob());
        Call origin = registered(team.alice())
                .call(Kind.STANDALONE_SDS, team.bob())
                .setup(sendersRole)
                .dial();
        Call leg = bob.awaitCall().setup(recipientsRole).accept();
        Body sds = Mcdata.sds(DATA);

        origin.connect().msrp().send(sds);

        assertThat(origin.remoteAttribute("setup")).isEqualTo(serversRole);
        assertThat(leg.remoteAttribute("setup")).isEqualTo("actpass");
        assertThat(leg.msrp().awaitMessage().body().octets()).isEqualTo(sds.octets());
    }

    @Test
    void servesPeersThatSignalOverUdp() {
        Peer alice = peer(team.alice(), Peer.Transport.UDP).register();
        Peer bob = peer(team.bob(), Peer.Transport.UDP).register();

        deliverAndRelease(Kind.STANDALONE_SDS, alice.call(Kind.STANDALONE_SDS, team.bob()), bob);
    }

    @Test
    void deliversSignallingAndPayloadThatComeAsTwoMessages() {
        Communication sds = Communication.establish(
                registered(team.alice()).call(Kind.STANDALONE_SDS, team.bob()), registered(team.bob()));
        List<Body> halves = List.of(Mcdata.sdsSignalling(Mcdata.Ids.random()), Mcdata.dataPayload(DATA));

        halves.forEach(sds.sender()::send);

        for (Body half : halves) {
            Body received = sds.recipient(0).awaitMessage().body();
            assertThat(received.type()).isEqualTo(half.type());
            assertThat(received.octets()).isEqualTo(half.octets());
        }
    }

    @Test
    void deliversAnEmptyFile() {
        Communication file = Communication.establish(
                registered(team.alice()).call(Kind.FILE, team.bob()).fileSize(0), registered(team.bob()));

        file.sender().send(Mcdata.file(new byte[0]));

        assertThat(file.recipient(0).awaitMessage().body().octets()).isEmpty();
    }

    private static void deliverAndRelease(Kind kind, Call origin, Peer... recipients) {
        Body body = kind == Kind.FILE ? Mcdata.file(DATA) : Mcdata.sds(DATA);
        Communication communication =
                Communication.establish(kind == Kind.FILE ? origin.fileSize(DATA.length) : origin, recipients);

        communication.sender().send(body);

        for (Call leg : communication.legs()) {
            Body received = leg.msrp().awaitMessage().body();
            assertThat(received.type()).isEqualTo(body.type());
            assertThat(received.octets()).isEqualTo(body.octets());
        }
        origin.hangUp();
        origin.msrp().link().awaitClosed();
        // A group session goes on while two are left.
        List<Call> legs = communication.legs();
        List<Call> leavers = kind == Kind.SDS_SESSION ? legs.subList(1, legs.size()) : List.of();
        leavers.forEach(Call::hangUp);
        for (Call leg : legs) {
            if (!leavers.contains(leg)) {
                leg.awaitBye();
            }
            leg.msrp().link().awaitClosed();
            assertThat(leg.msrp().completeMessages()).as("duplicates").isEmpty();
        }
        assertThat(origin.msrp().reports()).isEmpty();
    }
}
