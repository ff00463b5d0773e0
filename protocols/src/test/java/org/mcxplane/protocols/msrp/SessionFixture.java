package org.mcxplane.protocols.msrp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.UnpooledByteBufAllocator;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.mcxplane.protocols.tls.Tls;

/** A listening endpoint on two loops, whose sessions write what happens to them into one queue. */
abstract class SessionFixture {
    static final MsrpPath PEER = MsrpPath.parse(RawPeer.URI);
    static final Duration SHORT = Duration.ofMillis(200);
    static final Duration LONG = Duration.ofMinutes(1);

    final BlockingQueue<String> events = new LinkedBlockingQueue<>();
    final List<RawPeer> peers = new ArrayList<>();
    MsrpEndpoint endpoint;
    Optional<Tls> tls = Optional.empty();

    /** What a session does with a whole message. */
    volatile Consumer<IncomingMessage> onMessage = message -> {
        message.accept();
        message.confirm();
    };

    @BeforeEach
    void startWithSmallLimits() throws IOException {
        start(Limits.sized(4096, 16, 4096, 16_384));
    }

    void start(MsrpLimits limits) throws IOException {
        if (endpoint != null) {
            endpoint.close();
        }
        endpoint = new MsrpEndpoint("127.0.0.1", 2, limits, tls)
                .listen(new InetSocketAddress("127.0.0.1", 0), tls.isPresent());
    }

    @AfterEach
    void stopAndProveThatNothingLeaked() throws IOException {
        for (RawPeer peer : peers) {
            peer.close();
        }
        endpoint.close();
        assertThat(endpoint.sessionCount()).isZero();
        assertThat(((UnpooledByteBufAllocator) ByteBufAllocator.DEFAULT)
                        .metric()
                        .usedDirectMemory())
                .isZero();
    }

    int port() {
        return endpoint.address(tls.isPresent()).orElseThrow().getPort();
    }

    RawPeer connect() throws IOException {
        RawPeer peer = new RawPeer(new Socket("127.0.0.1", port()));
        peers.add(peer);
        return peer;
    }

    MsrpSession open() {
        return open(endpoint.newUri(tls.isPresent()));
    }

    MsrpSession open(MsrpUri uri) {
        return endpoint.openSession(endpoint.nextLoop(), uri, new Recorder());
    }

    MsrpSession boundTo(RawPeer peer) throws Exception {
        MsrpSession session = open();
        on(session, () -> session.start(Remote.awaited(PEER)));
        assertThat(peer.ping(session.localUri())).isEqualTo("200 OK");
        assertThat(next()).isEqualTo("writable");
        return session;
    }

    static void on(MsrpSession session, Runnable step) throws Exception {
        session.loop().submit(step).get();
    }

    String next() throws InterruptedException {
        return events.poll(20, TimeUnit.SECONDS);
    }

    private final class Recorder implements SessionListener {
        @Override
        public void writable() {
            events.add("writable");
        }

        @Override
        public MessageSink incoming(IncomingMessage message) {
            StringBuilder body = new StringBuilder();
            String id = message.head().messageId();
            return new MessageSink() {
                @Override
                public void content(ByteBuf octets, boolean last) {
                    body.append(octets.toString(ISO_8859_1));
                    if (body.indexOf("forbidden") >= 0) {
                        message.refuse(new Status(403, "not that"));
                    } else if (last) {
                        events.add(id + "=" + body);
                        onMessage.accept(message);
                    }
                }

                @Override
                public void aborted(Status cause) {
                    events.add(id + " aborted: " + cause);
                }
            };
        }

        @Override
        public void failedLate(String messageId, Status status) {
            events.add(messageId + " failed late: " + status);
        }

        @Override
        public void closed(Status cause) {
            events.add("closed: " + cause);
        }
    }
}
