package org.mcxplane.protocols.msrp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.netty.buffer.Unpooled;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.CorruptedFrameException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FrameDecoderTest {
    private static final String PATHS = "To-Path: msrp://a:1/to;tcp\r\nFrom-Path: msrp://b:2/from;tcp\r\n";
    private static final String[] TRAPS = {
        "-",
        "-------",
        "\r\n",
        "\r",
        "\n",
        "\r\n-------",
        "\r\n-------tx12",
        "\r\n-------tx1234",
        "\r\n-------tx1234$",
        "\r\n-------tx1234$\r",
        "\r\n-------tx1234!\r\n",
        "\r\n-------tx12345$\r\n",
        "\r\n-------other1$\r\n",
        "\n-------tx1234$\r\n",
        "x-------tx1234$\r\n",
        "\r\n--------tx1234$\r\n",
        "MSRP tx1234 SEND\r\n",
        "\0\u00ff"
    };

    private record Decoded(FrameHead head, String body, Continuation end, int largestPiece) {
        @Override
        public String toString() {
            return Arrays.asList(
                            head.transactionId,
                            head.method,
                            head.status,
                            head.toPath,
                            head.fromPath,
                            head.messageId,
                            head.byteRange,
                            head.otherHeaders,
                            head.contentType,
                            head.fault,
                            body,
                            end,
                            largestPiece)
                    .toString();
        }
    }

    private static String send(String headers, String body, char flag) {
        return "MSRP tx1234 SEND\r\n" + PATHS + "Message-ID: m123\r\n" + headers + "Content-Type: a/b\r\n\r\n" + body
                + "\r\n-------tx1234" + flag + "\r\n";
    }

    /** Feeds the stream in reads of the given sizes, and proves that every buffer came back. */
    private static List<Decoded> decode(String stream, int chunkOctets, Supplier<Integer> readSize) {
        UnpooledByteBufAllocator allocator = new UnpooledByteBufAllocator(true);
        EmbeddedChannel channel = new EmbeddedChannel();
        channel.config().setAllocator(allocator);
        channel.pipeline().addLast(new FrameDecoder(Limits.sized(400, 8, chunkOctets, 4096)));
        byte[] octets = stream.getBytes(ISO_8859_1);
        for (int at = 0, size; at < octets.length; at += size) {
            size = Math.min(readSize.get(), octets.length - at);
            channel.writeInbound(allocator.buffer(size).writeBytes(octets, at, size));
        }
        List<Decoded> frames = new ArrayList<>();
        for (FrameHead head = channel.readInbound(); head != null; head = channel.readInbound()) {
            StringBuilder body = new StringBuilder();
            int largest = 0;
            Continuation end = null;
            while (end == null) {
                FrameContent content = channel.readInbound();
                body.append(content.octets().toString(ISO_8859_1));
                largest = Math.max(largest, content.octets().readableBytes());
                end = content.end();
                content.octets().release();
            }
            frames.add(new Decoded(head, body.toString(), end, largest));
        }
        assertThat(channel.finish()).isFalse();
        assertThat(allocator.metric().usedDirectMemory() + allocator.metric().usedHeapMemory())
                .isZero();
        return frames;
    }

    private static List<Decoded> decodeUnderEverySplit(String stream) {
        List<Decoded> whole = decode(stream, 64, stream::length);
        for (int split = 1; split < stream.length(); split++) {
            Iterator<Integer> sizes = List.of(split, stream.length()).iterator();
            assertThat(decode(stream, 64, sizes::next)).hasToString(whole.toString());
        }
        assertThat(decode(stream, 64, () -> 1)).hasToString(whole.toString());
        return whole;
    }

    @Test
    void readsRequestsAndResponsesTheSameUnderEverySplit() {
        List<Decoded> frames = decodeUnderEverySplit(send(
                        "byte-range:3-*/90\r\nSuccess-Report: YES\r\nFailure-Report: partial\r\nX-One: \u00e9 \r\n",
                        "b".repeat(70),
                        '+')
                + "MSRP tx99 413 Too much\r\n" + PATHS + "-------tx99$\r\n"
                + "MSRP rp99 REPORT\r\n" + PATHS
                + "Message-ID: m123\r\nStatus: 000 408 caf\u00c3\u00a9\r\n-------rp99$\r\n");

        FrameHead send = frames.get(0).head();
        assertThat(send.fault).isNull();
        assertThat(send.byteRange).isEqualTo(new ByteRange(3, ByteRange.UNKNOWN, 90));
        assertThat(send.successReport).isTrue();
        assertThat(send.failureReport).isEqualTo(FailureReport.PARTIAL);
        assertThat(send.otherHeaders).isEqualTo("X-One: \u00e9 \r\n");
        assertThat(frames.get(0).body()).isEqualTo("b".repeat(70));
        assertThat(frames.get(0).end()).isEqualTo(Continuation.MORE);
        assertThat(frames.get(1).head().status).isEqualTo(new Status(413, "Too much"));
        assertThat(frames.get(2).head().status).isEqualTo(new Status(408, "caf\u00e9"));
    }

    @Test
    void readsAnEmptyBodyWithOrWithoutItsOwnLineEnd() {
        String stream = send("", "", '#') + send("", "", '$').replace("\r\n\r\n\r\n", "\r\n\r\n");

        assertThat(decodeUnderEverySplit(stream)).extracting(Decoded::body).containsExactly("", "");
    }

    @Property(seed = "4975", tries = 400)
    void onlyTheExactEndLineEndsABody(@ForAll long seed, @ForAll @IntRange(min = 1, max = 80) int chunkOctets) {
        Random random = new Random(seed);
        List<String> bodies =
                Stream.generate(() -> bodyOfTraps(random)).limit(3).toList();
        String stream = bodies.stream().map(body -> send("", body, '$')).collect(Collectors.joining());
        int maxRead = 1 << random.nextInt(11);

        List<Decoded> frames = decode(stream, chunkOctets, () -> 1 + random.nextInt(maxRead));

        assertThat(frames).extracting(Decoded::body).isEqualTo(bodies);
        assertThat(frames).allSatisfy(frame -> assertThat(frame.largestPiece()).isLessThanOrEqualTo(chunkOctets));
    }

    private static String bodyOfTraps(Random random) {
        while (true) {
            StringBuilder body = new StringBuilder();
            for (int i = random.nextInt(12); i > 0; i--) {
                body.append(
                        random.nextInt(4) == 0
                                ? String.valueOf((char) random.nextInt(256))
                                : TRAPS[random.nextInt(TRAPS.length)]);
            }
            if (!Pattern.compile("\r\n-------tx1234[$+#]\r\n")
                    .matcher("\r\n" + body + "\r\n")
                    .find()) {
                return body.toString();
            }
        }
    }

    @ParameterizedTest
    @CsvSource({
        "Byte-Range: 0-1/2, Byte-Range",
        "Byte-Range: 5-2/9, Byte-Range",
        "Byte-Range: 1-2/99999999999999999999, Byte-Range",
        "Byte-Range: 1-x/2, Byte-Range",
        "Failure-Report: maybe, 'expected yes, no or partial'",
        "Success-Report: partial, expected yes or no",
        "no colon, is not 'Name: text'",
        "'X: a\nTo-Path: msrp://evil:1/x;tcp', is not 'Name: text'",
        "To-Path: msrp://a:1/other;tcp, given twice"
    })
    void namesAWrongHeaderAndGoesOn(String header, String cause) {
        assertFaultyThenSound(header + "\r\n", cause);
    }

    @Test
    void refusesTooManyHeadersAndGoesOn() {
        assertFaultyThenSound("X: y\r\n".repeat(9), "over 8 headers");
    }

    @Test
    void refusesOverlongHeadersAndGoesOn() {
        assertFaultyThenSound("X: " + "y".repeat(500) + "\r\n", "over 400 octets");
    }

    private static void assertFaultyThenSound(String headers, String cause) {
        List<Decoded> frames = decodeUnderEverySplit(send(headers, "bad", '$') + send("", "good", '$'));

        assertThat(frames).hasSize(2);
        assertThat(frames.get(0).head().fault).contains(cause);
        assertThat(frames.get(1).head().fault).isNull();
        assertThat(frames.get(1).body()).isEqualTo("good");
    }

    @ParameterizedTest
    @ValueSource(strings = {"GET / HTTP/1.1\r\n", "\u0016\u0003\u0001", "MSRP\r\n", "MSRP  SEND\r\n"})
    void givesUpOnAStreamThatIsNotMsrp(String stream) {
        assertThatThrownBy(() -> decode(stream, 64, stream::length))
                .isInstanceOf(CorruptedFrameException.class)
                .hasMessageContaining("expected 'MSRP <transaction>");
    }

    @Property(seed = "6135", tries = 500)
    void damageGivesFramesOrOneClearError(@ForAll long seed) {
        Random random = new Random(seed);
        byte[] stream = send("Byte-Range: 1-4/4\r\n", "body", '$').repeat(3).getBytes(ISO_8859_1);
        for (int i = 0; i < 4; i++) {
            stream[random.nextInt(stream.length)] =
                    (byte) (random.nextBoolean() ? random.nextInt(256) : " :\r\n-9".charAt(random.nextInt(6)));
        }
        EmbeddedChannel channel = new EmbeddedChannel(new FrameDecoder(Limits.sized(400, 8, 16, 4096)));

        Throwable thrown = catchThrowable(() -> channel.writeInbound(Unpooled.wrappedBuffer(stream)));

        assertThat(thrown == null || thrown instanceof CorruptedFrameException)
                .as("%s", thrown)
                .isTrue();
        channel.finishAndReleaseAll();
    }

    @Test
    void readsPathsThatRepeatOrChangeAsIfEachFrameWereTheFirst() {
        List<String> frames = List.of(
                send("", "first", '$'),
                send("", "same", '$'),
                send("", "other", '$').replace("/from;", "/frox;"),
                send("", "back", '$'),
                send("To-Path: msrp://a:1/other;tcp\r\n", "twice", '$'),
                send("X: y\r\n".repeat(4), "as many as allowed", '$'),
                send("X: y\r\n".repeat(5), "one too many", '$'),
                send("X: " + "y".repeat(280) + "\r\n", "too long", '$'));

        List<Decoded> together = decodeUnderEverySplit(String.join("", frames));

        assertThat(together)
                .hasToString(frames.stream()
                        .map(frame -> decode(frame, 64, frame::length).get(0))
                        .toList()
                        .toString());
        assertThat(together)
                .map(frame -> frame.head().fault == null)
                .containsExactly(true, true, true, true, false, true, false, false);
    }

    @Test
    void holdsNoMoreOfAFileThanAChunkAndARead() {
        int chunk = 64 * 1024;
        int read = 50_000;
        UnpooledByteBufAllocator allocator = new UnpooledByteBufAllocator(true);
        EmbeddedChannel channel = new EmbeddedChannel();
        channel.config().setAllocator(allocator);
        channel.pipeline().addLast(new FrameDecoder(Limits.sized(400, 8, chunk, 4096)));
        byte[] stream = send("", "b".repeat(chunk), '+').repeat(20).getBytes(ISO_8859_1);

        for (int at = 0; at < stream.length; at += read) {
            channel.writeInbound(allocator.buffer(read).writeBytes(stream, at, Math.min(read, stream.length - at)));
            for (Object each = channel.readInbound(); each != null; each = channel.readInbound()) {
                if (each instanceof FrameContent content) {
                    content.octets().release();
                }
            }
            assertThat(allocator.metric().usedDirectMemory()
                            + allocator.metric().usedHeapMemory())
                    .isLessThanOrEqualTo(2 * (chunk + 400));
        }
        assertThat(channel.finish()).isFalse();
    }
}
