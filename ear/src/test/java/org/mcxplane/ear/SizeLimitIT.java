package org.mcxplane.ear;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mcxplane.ear.harness.SystemTest;
import org.mcxplane.ear.harness.Team;
import org.mcxplane.ear.peer.Body;
import org.mcxplane.ear.peer.Kind;
import org.mcxplane.ear.peer.Mcdata;
import org.mcxplane.ear.peer.MsrpEnd;
import org.mcxplane.ear.peer.MsrpFrame;
import org.mcxplane.ear.peer.Octets;
import org.mcxplane.ear.peer.Target;
import org.mcxplane.ear.peer.User;

/** The limits that only MSRP can show (TS 24.582 6.2.1.4.3 and 6.3.1.3): inclusive, and past them 403. */
class SizeLimitIT extends SystemTest {
    /** Each is the tightest limit between its sender and its target. Bob receives in every case. */
    enum Limit {
        MAX_DATA_SIZE_SDS_BYTES(1 << 20, Team::alice, Team::bob),
        MAX_DATA_1_TO_1(Team.FRANKS_REQUEST, Team::frank, Team::bob),
        MAX_DATA_IN_SINGLE_REQUEST(Team.CAROLS_REQUEST, Team::carol, Team::small),
        MAX_DATA_SIZE_FOR_SDS(Team.SMALL_SDS, Team::alice, Team::small),
        MAX_DATA_SIZE_FOR_FD(Team.SMALL_FILE, Team::alice, Team::small);

        final int octets;
        final Function<Team, User> sender;
        final Function<Team, Target> target;

        Limit(int octets, Function<Team, User> sender, Function<Team, Target> target) {
            this.octets = octets;
            this.sender = sender;
            this.target = target;
        }
    }

    /** What a sender may claim of the size, as a change to the true Byte-Range. */
    enum Claim {
        TRUE_TOTAL(range -> range),
        UNKNOWN_TOTAL(range -> range.replaceAll("-.*", "-*/*")),
        UNDERSTATED_TOTAL(range -> range.replaceAll("-.*", "-*/100"));

        final UnaryOperator<String> change;

        Claim(UnaryOperator<String> change) {
            this.change = change;
        }
    }

    @ParameterizedTest
    @CsvSource({
        "STANDALONE_SDS, MAX_DATA_SIZE_SDS_BYTES",
        "STANDALONE_SDS, MAX_DATA_1_TO_1",
        "STANDALONE_SDS, MAX_DATA_IN_SINGLE_REQUEST",
        "STANDALONE_SDS, MAX_DATA_SIZE_FOR_SDS",
        "SDS_SESSION, MAX_DATA_SIZE_SDS_BYTES",
        "SDS_SESSION, MAX_DATA_1_TO_1",
        "SDS_SESSION, MAX_DATA_IN_SINGLE_REQUEST",
        "SDS_SESSION, MAX_DATA_SIZE_FOR_SDS",
        "FILE, MAX_DATA_1_TO_1",
        "FILE, MAX_DATA_IN_SINGLE_REQUEST",
        "FILE, MAX_DATA_SIZE_FOR_FD"
    })
    void refusesOneOctetOverTheLimitWith403AndTakesTheLimitItself(Kind kind, Limit limit) {
        Communication communication = Communication.establish(
                registered(limit.sender.apply(team))
                        .call(kind, limit.target.apply(team))
                        .changeSdp(sdp -> sdp.replaceAll(" size:\\d+", "")),
                registered(team.bob()));
        MsrpEnd sender = communication.sender();
        Function<byte[], Body> wrap = kind == Kind.FILE ? Mcdata::file : Mcdata::sds;
        Body over = wrap.apply(Octets.sample(limit.octets + 1));
        Body atLimit = wrap.apply(Octets.sample(limit.octets));

        for (Claim claim : Claim.values()) {
            for (int chunkSize : List.of(over.octets().length, limit.octets / 3)) {
                List<MsrpFrame> chunks = sender.chunks(over, chunkSize);
                chunks.forEach(chunk -> chunk.set("Byte-Range", claim.change.apply(chunk.header("Byte-Range"))));
                MsrpFrame answer = sender.offer(chunks);
                assertThat(answer.status())
                        .as("%s in %s chunks: %s", claim, chunks.size(), answer)
                        .isEqualTo(403);
            }
        }
        assertThat(sender.exchange(sender.chunk(over).without("Byte-Range")).status())
                .isEqualTo(403);
        sender.send(atLimit);

        assertOnlyCompleteMessage(communication.recipient(0), atLimit);
    }

    @Test
    void refusesAtOnceAFileThatStatesOverTwoGibibytes() {
        Communication file = Communication.establish(
                registered(team.alice()).call(Kind.FILE, team.bob()).changeSdp(sdp -> sdp.replaceAll(" size:\\d+", "")),
                registered(team.bob()));
        MsrpEnd sender = file.sender();
        Function<Long, MsrpFrame> firstChunkOf = total -> sender.chunk(Mcdata.file(Octets.sample(100)))
                .set("Byte-Range", "1-100/" + total)
                .flag('+');

        assertThat(sender.exchange(firstChunkOf.apply((2L << 30) + 1)).status()).isEqualTo(403);
        assertThat(sender.exchange(firstChunkOf.apply(2L << 30)).status()).isEqualTo(200);
    }

    @Test
    void refusesAFileThatOutgrowsTheLimitThoughItsOfferWasSmall() {
        Communication file = Communication.establish(
                registered(team.alice()).call(Kind.FILE, team.small()).fileSize(Team.SMALL_FILE),
                registered(team.bob()));
        List<MsrpFrame> chunks = file.sender().chunks(Mcdata.file(Octets.sample(Team.SMALL_FILE + 1)), 500);
        chunks.forEach(chunk -> chunk.set("Byte-Range", Claim.UNKNOWN_TOTAL.change.apply(chunk.header("Byte-Range"))));

        assertThat(file.sender().offer(chunks).status()).isEqualTo(403);

        file.recipient(0).awaitAbort();
        assertThat(file.recipient(0).completeMessages()).isEmpty();
    }

    @Test
    void holdsEachParticipantOfASessionToItsOwnRights() {
        Communication session = Communication.establish(
                registered(team.alice()).call(Kind.SDS_SESSION, team.small()),
                registered(team.carol()),
                registered(team.dave()));
        MsrpEnd carol = session.recipient(0);
        MsrpEnd dave = session.recipient(1);
        Mcdata.Ids ids = Mcdata.Ids.random();
        Body overCarolsLimit = Mcdata.sds(ids, Octets.sample(Team.CAROLS_REQUEST + 1));
        Body notification = Mcdata.sdsNotification(Mcdata.SDS_DELIVERED, ids, Mcdata.senderIe(team.dave()));

        session.sender().send(overCarolsLimit);
        assertThat(carol.exchange(carol.chunk(overCarolsLimit)).status()).isEqualTo(403);
        assertThat(dave.exchange(dave.chunk(Mcdata.sds(Octets.of("x")))).status())
                .isEqualTo(403);
        dave.send(notification);

        assertOnlyCompleteMessage(session.sender(), notification);
    }

    @Test
    void recipientOfAStandaloneSdsMayNotSend() {
        MsrpEnd bob = Communication.establish(
                        registered(team.alice()).call(Kind.STANDALONE_SDS, team.bob()), registered(team.bob()))
                .recipient(0);

        assertThat(bob.exchange(bob.chunk(Mcdata.sds(Octets.of("x")))).status()).isEqualTo(403);
    }

    /** The expected message was sent last, so a refused one would have come before it. */
    private static void assertOnlyCompleteMessage(MsrpEnd recipient, Body expected) {
        assertThat(recipient.awaitMessage().body().octets()).isEqualTo(expected.octets());
        assertThat(recipient.completeMessages()).isEmpty();
    }
}
