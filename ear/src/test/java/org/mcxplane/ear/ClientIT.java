package org.mcxplane.ear;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.awaitility.Awaitility.await;
import static org.mcxplane.ear.ClientUser.assertConfirmed;
import static org.mcxplane.ear.ClientUser.id;
import static org.mcxplane.ear.ClientUser.next;
import static org.mcxplane.ear.ClientUser.outcome;
import static org.mcxplane.ear.ClientUser.to;

import java.time.Duration;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.mcxplane.client.ClientBuilder;
import org.mcxplane.client.ClientBuilder.MsrpRole;
import org.mcxplane.client.Delivery;
import org.mcxplane.client.Disposition;
import org.mcxplane.client.Loss;
import org.mcxplane.client.McdataException;
import org.mcxplane.client.Outcome;
import org.mcxplane.client.ReceivedMessage;
import org.mcxplane.client.SdsSession;
import org.mcxplane.client.ShortData;
import org.mcxplane.client.ShortData.Framing;
import org.mcxplane.ear.harness.Team;
import org.mcxplane.ear.peer.Body;
import org.mcxplane.ear.peer.Call;
import org.mcxplane.ear.peer.Kind;
import org.mcxplane.ear.peer.Mcdata;
import org.mcxplane.ear.peer.Octets;
import org.mcxplane.ear.peer.Peer;
import org.mcxplane.protocols.documents.Documents;
import org.mcxplane.protocols.mcdata.DispositionRequest;
import org.mcxplane.protocols.mcdata.ExtendedApplicationId;
import org.mcxplane.protocols.mcdata.Payload;
import org.mcxplane.protocols.mcdata.SdsSignalling;
import org.mcxplane.protocols.mcdata.WarningCode;

/** The client library's short data (TS 24.582 6.1), between clients and against the raw peer. */
class ClientIT extends ClientSystemTest {
    private static final byte[] DATA = Octets.sample(200_000);
    private static final ShortData HELLO = ShortData.text("hello");

    @ParameterizedTest
    @EnumSource
    void deliversExactOctetsInEveryMsrpRole(MsrpRole role) throws Exception {
        ClientUser alice = client(team.alice(), builder -> builder.msrpRole(role));
        ClientUser bob = client(team.bob(), builder -> builder.msrpRole(role));

        assertConfirmed(alice.client.send(bob.target, ShortData.binary(DATA)));

        ReceivedMessage message = next(bob.messages);
        assertThat(message.binary()).isEqualTo(DATA);
        assertThat(message.sender()).contains(alice.id);
        assertThat(message.group()).isEmpty();
    }

    @Test
    void aTextOfTheLargestSizeReachesEveryMemberWhole() throws Exception {
        List<ClientUser> members = List.of(client(team.bob()), client(team.dave()));
        String text = "\uD83D\uDE92".repeat(1 << 18);

        assertConfirmed(client(team.alice()).client.send(to(team.fire()), ShortData.text(text)));

        for (ClientUser member : members) {
            ReceivedMessage message = next(member.messages);
            assertThat(message.text()).isEqualTo(text);
            assertThat(message.group()).contains(id(team.fire()));
        }
    }

    @Test
    void carriesEveryPayloadTypeAndThreadsAReply() throws Exception {
        ClientUser alice = client(team.alice());
        ClientUser bob = client(team.bob());
        List<Payload> payloads = Arrays.stream(Payload.Type.values())
                .map(type -> Payload.of(type, Octets.sample(6)))
                .toList();

        Delivery question = alice.client.send(bob.target, ShortData.of(payloads));
        ReceivedMessage asked = next(bob.messages);
        bob.client.send(alice.target, HELLO.inReplyTo(asked));

        assertThat(asked.payloads()).isEqualTo(payloads);
        SdsSignalling reply = next(alice.messages).signalling().orElseThrow();
        assertThat(reply.conversationId()).isEqualTo(question.conversationId());
        assertThat(reply.inReplyTo()).contains(question.messageId());
    }

    @Test
    void theRawPeerReadsWhatTheClientSends() throws Exception {
        Peer bob = registered(team.bob());

        Delivery delivery = client(team.alice()).client.send(to(team.bob()), ShortData.binary(DATA));

        Body body = bob.awaitCall().accept().msrp().awaitMessage().body();
        assertThat(body.part(Mcdata.PAYLOAD).octets())
                .isEqualTo(Mcdata.dataPayload(DATA).octets());
        assertThat(body.part(Mcdata.SIGNALLING).octets())
                .startsWith(1)
                .endsWith(Octets.of(
                        new Mcdata.Ids(delivery.conversationId(), delivery.messageId()).octets(),
                        Mcdata.senderIe(team.alice())));
        assertConfirmed(delivery);
    }

    @ParameterizedTest
    @EnumSource(names = {"STANDALONE_SDS", "SDS_SESSION"})
    void joinsTheSignallingAndPayloadThatAPeerSendsApart(Kind kind) throws Exception {
        ClientUser bob = client(team.bob());
        Mcdata.Ids ids = Mcdata.Ids.random();
        Call call = registered(team.alice()).call(kind, team.bob()).dial().connect();

        call.msrp().send(Mcdata.sdsSignalling(ids));
        call.msrp().send(Mcdata.dataPayload(DATA));

        ReceivedMessage message = next(bob.messages);
        assertThat(message.signalling().orElseThrow().messageId()).isEqualTo(ids.message());
        assertThat(message.binary()).isEqualTo(DATA);
    }

    @ParameterizedTest
    @EnumSource
    void deliversEachFramingAsOneMessage(Framing framing) throws Exception {
        ClientUser bob = client(team.bob());

        assertConfirmed(client(team.alice()).client.send(bob.target, HELLO.framed(framing)));

        assertThat(bob.messages).singleElement().satisfies(message -> {
            assertThat(message.text()).isEqualTo("hello");
            assertThat(message.signalling().isEmpty()).isEqualTo(framing == Framing.PAYLOAD_ONLY);
        });
    }

    @Test
    void deliversSignallingThatHasNoPayload() throws Exception {
        ClientUser bob = client(team.bob());

        Delivery delivery = client(team.alice()).client.send(bob.target, ShortData.signallingOnly());

        assertConfirmed(delivery);
        ReceivedMessage message = next(bob.messages);
        assertThat(message.payloads()).isEmpty();
        assertThat(message.signalling().orElseThrow().messageId()).isEqualTo(delivery.messageId());
    }

    @Test
    void givesAMessageToItsApplicationAndDiscardsOneForAnUnknownApplication() throws Exception {
        CompletableFuture<String> numbered = new CompletableFuture<>();
        CompletableFuture<String> named = new CompletableFuture<>();
        ClientUser alice = client(team.alice());
        ClientUser bob = client(
                team.bob(),
                builder -> builder.onApplication(7, message -> numbered.complete(message.text()))
                        .onApplication("urn:x", message -> named.complete(message.text())));
        SdsSession session = alice.client.openSession(bob.target);

        Outcome unknown = outcome(session.send(HELLO.forApplication(8)));
        assertConfirmed(session.send(ShortData.text("seven").forApplication(7)));
        assertConfirmed(session.send(ShortData.text("x").forApplication(new ExtendedApplicationId("urn:x", true))));

        assertThat(unknown.losses()).singleElement().asString().contains("application 8 is unknown");
        assertThat(numbered).isCompletedWithValue("seven");
        assertThat(named).isCompletedWithValue("x");
        assertThat(bob.messages).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"DELIVERY,DELIVERED", "READ,READ", "DELIVERY_AND_READ,DELIVERED_AND_READ"})
    void notifiesByMessageWhenAStandaloneSdsIsReadAtOnce(DispositionRequest request, Disposition.Kind kind)
            throws Exception {
        ClientUser alice = client(team.alice());
        ClientUser bob = client(team.bob(), builder -> builder.onMessage(ReceivedMessage::markRead));

        Delivery delivery = alice.client.send(to(team.fire()), HELLO.requesting(request));

        Disposition notification = next(alice.dispositions);
        assertThat(notification.kind()).isEqualTo(kind);
        assertThat(notification.recipient()).contains(bob.id);
        assertThat(notification.messageId()).isEqualTo(delivery.messageId());
    }

    @Test
    void notifiesDeliveryInTheSessionAndALaterReadingByMessage() throws Exception {
        Peer alice = registered(team.alice());
        ClientUser bob = client(team.bob());
        Mcdata.Ids ids = Mcdata.Ids.random();
        byte[] tail = Octets.of(ids.octets(), Mcdata.senderIe(team.bob()));
        Call call = alice.call(Kind.SDS_SESSION, team.bob()).dial().connect();

        call.msrp().send(Body.multipart(Mcdata.sdsSignalling(ids, 0x83), Mcdata.dataPayload(DATA)));
        assertThat(call.msrp().awaitMessage().body().octets()).startsWith(5, 2).endsWith(tail);
        call.hangUp();
        next(bob.sessions).ended().get();
        next(bob.messages).markRead();

        assertThat(alice.awaitRequest("MESSAGE").body().part(Mcdata.SIGNALLING).octets())
                .startsWith(5, 3)
                .endsWith(tail);
    }

    @Test
    void aGroupSessionKeepsOrderAndShowsNotificationsToTheSenderAlone() throws Exception {
        ClientUser alice = client(team.alice());
        ClientUser bob = client(team.bob());
        ClientUser dave = client(team.dave());
        SdsSession session = alice.client.openSession(to(team.fire()));
        assertConfirmed(session.send(HELLO.requesting(DispositionRequest.DELIVERY)));
        List<String> lines = IntStream.range(0, 200).mapToObj(String::valueOf).toList();

        assertThat(Set.of(next(alice.dispositions), next(alice.dispositions)))
                .extracting(notification -> notification.recipient().orElseThrow())
                .containsExactlyInAnyOrder(bob.id, dave.id);
        SdsSession bobs = next(bob.sessions);
        for (Delivery delivery :
                lines.stream().map(line -> bobs.send(ShortData.text(line))).toList()) {
            assertConfirmed(delivery);
        }

        assertThat(alice.messages).extracting(ReceivedMessage::text).isEqualTo(lines);
        assertThat(dave.messages)
                .hasSize(201)
                .extracting(message -> message.signalling().orElseThrow().conversationId())
                .containsOnly(next(bob.messages).signalling().orElseThrow().conversationId());
        assertThat(bob.dispositions).isEmpty();
        assertThatExceptionOfType(McdataException.class)
                .isThrownBy(next(dave.sessions).send(HELLO)::await)
                .withMessageContaining("403");
    }

    @Test
    void eitherSideEndsASession() throws Exception {
        ClientUser alice = client(team.alice());
        ClientUser bob = client(team.bob());

        SdsSession first = alice.client.openSession(bob.target);
        first.send(HELLO);
        first.close();
        assertThat(next(bob.sessions).ended().get()).contains("the server ended the session");
        assertThat(bob.messages).hasSize(1);

        SdsSession second = alice.client.openSession(bob.target);
        next(bob.sessions).close();
        second.ended().get();
        assertThatExceptionOfType(McdataException.class).isThrownBy(second.send(HELLO)::await);
    }

    @Test
    void refreshesKeepASessionAliveBeyondItsInterval() throws Exception {
        ClientUser alice = client(team.alice(), builder -> builder.sessionInterval(Duration.ofSeconds(9)));
        ClientUser bob = client(team.bob(), builder -> builder.sessionInterval(Duration.ofSeconds(9)));
        SdsSession session = alice.client.openSession(bob.target);

        await().atMost(Duration.ofSeconds(40)).during(Duration.ofSeconds(10)).until(session::isOpen);

        assertConfirmed(session.send(HELLO));
    }

    @Test
    void namesEachMemberWhoDidNotGetItOnce() throws Exception {
        ClientUser alice = client(team.alice());
        ClientUser bob = client(team.bob());
        client(
                team.carol(),
                builder -> builder.onMessage(message -> {
                    throw new IllegalStateException("a handler that fails on purpose");
                }));
        Peer dave = registered(team.dave());

        Delivery delivery = alice.client.send(to(team.fire()), HELLO.requesting(DispositionRequest.DELIVERY));
        dave.awaitCall().refuse(486);

        Outcome outcome = outcome(delivery);
        assertThat(outcome.confirmed()).isFalse();
        assertThat(outcome.losses())
                .extracting(loss -> loss.recipient().orElseThrow())
                .containsExactlyInAnyOrder(id(team.carol()), id(team.dave()));
        assertThat(bob.messages).hasSize(1);
        alice.close();
        assertThat(alice.losses).containsExactlyInAnyOrderElementsOf(outcome.losses());
    }

    @Test
    void withoutConfirmationItLeavesAtOnceAndHearsOfTheLossByMessage() throws Exception {
        ClientUser alice = client(team.alice(), ClientBuilder::withoutConfirmation);
        Peer bob = registered(team.bob());

        Delivery delivery = alice.client.send(to(team.bob()), HELLO);
        assertThat(outcome(delivery)).isEqualTo(new Outcome(false, List.of(), List.of()));
        bob.awaitCall().refuse(486);

        Loss loss = next(alice.losses);
        assertThat(loss.recipient()).contains(id(team.bob()));
        assertThat(delivery.losses()).containsExactly(loss);
    }

    @Test
    void aConfirmationThatNeverComesIsNoSuccess() throws Exception {
        ClientUser alice = client(team.alice(), builder -> builder.confirmWithin(Duration.ofMillis(500)));
        Peer bob = registered(team.bob());

        Delivery delivery = alice.client.send(to(team.bob()), HELLO);
        Call call = bob.awaitCall();
        call.msrp().withholdReports();
        call.accept().msrp().awaitMessage();

        assertThat(outcome(delivery).confirmed()).isFalse();
    }

    @Test
    void passesOnTheServersRefusals() throws Exception {
        ClientUser bob = client(team.bob());
        ClientUser alice = client(team.alice());

        assertThatExceptionOfType(McdataException.class)
                .isThrownBy(client(team.erin()).client.send(to(team.fire()), HELLO)::await)
                .matches(refusal -> refusal.warning().orElseThrow() == WarningCode.NOT_GROUP_MEMBER);
        assertThatExceptionOfType(McdataException.class)
                .isThrownBy(alice.client.send(to(team.small()), ShortData.binary(new byte[Team.SMALL_SDS + 1]))::await)
                .withMessageContaining("MSRP 403");
        assertThatExceptionOfType(McdataException.class)
                .isThrownBy(() -> client(team.user("nobody")))
                .withMessageContaining("141");
        assertThat(bob.messages).isEmpty();
    }

    @Test
    void checksItsDocumentsBeforeItSends() throws Exception {
        Documents documents = Documents.read(server.directory().resolve("teams/" + team.number()));
        ClientUser carol = client(team.carol(), builder -> builder.documents(documents));
        client(team.bob());

        assertConfirmed(carol.client.send(to(team.small()), ShortData.binary(new byte[Team.CAROLS_REQUEST])));
        assertThatExceptionOfType(McdataException.class)
                .isThrownBy(carol.client.send(to(team.small()), ShortData.binary(new byte[701]))::await)
                .withMessageStartingWith("not sent: 208")
                .withMessageEndingWith("(701 octets, limit 700)");
        assertThatExceptionOfType(McdataException.class)
                .isThrownBy(() -> client(team.dave(), builder -> builder.documents(documents))
                        .client
                        .openSession(to(team.fire())))
                .withMessageStartingWith("not sent: 222");
    }

    @Test
    void closingUnregistersAndLeavesNoThread() throws Exception {
        Set<Thread> before = Thread.getAllStackTraces().keySet();
        ClientUser alice = client(team.alice());
        ClientUser bob = client(team.bob());
        SdsSession session = alice.client.openSession(bob.target);
        assertConfirmed(session.send(HELLO));

        bob.close();
        assertThatExceptionOfType(McdataException.class).isThrownBy(() -> alice.client.openSession(bob.target));
        alice.close();

        assertThat(session.ended()).succeedsWithin(Duration.ofSeconds(10));
        assertThatExceptionOfType(McdataException.class).isThrownBy(alice.client.send(bob.target, HELLO)::await);
        await().pollInSameThread().untilAsserted(() -> {
            Set<Thread> left = new HashSet<>(Thread.getAllStackTraces().keySet());
            left.removeAll(before);
            assertThat(left).isEmpty();
        });
    }
}
