package org.mcxplane.media.distribution;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import org.mcxplane.protocols.msrp.BroadcastSend;
import org.mcxplane.protocols.msrp.IncomingMessage;
import org.mcxplane.protocols.msrp.MessageHead;
import org.mcxplane.protocols.msrp.MessageSink;
import org.mcxplane.protocols.msrp.MsrpEndpoint;
import org.mcxplane.protocols.msrp.MsrpPath;
import org.mcxplane.protocols.msrp.MsrpSession;
import org.mcxplane.protocols.msrp.MsrpUri;
import org.mcxplane.protocols.msrp.OutgoingMessage;
import org.mcxplane.protocols.msrp.Piece;
import org.mcxplane.protocols.msrp.Remote;
import org.mcxplane.protocols.msrp.SendListener;
import org.mcxplane.protocols.msrp.SessionListener;
import org.mcxplane.protocols.msrp.Status;

/** A client's end of one leg, over a real socket, that can stall, refuse, or withhold its success REPORT. */
final class Participant implements SessionListener {
    /** What it heard of its own messages, as {@code <Message-ID> <outcome>}. */
    final BlockingQueue<String> outcomes = new LinkedBlockingQueue<>();

    /** Whole messages, one character per octet, or {@code #} for one that ended early. */
    final BlockingQueue<String> received = new LinkedBlockingQueue<>();

    final AtomicLong receivedOctets = new AtomicLong();
    final Leg leg;
    volatile Status refusal;
    volatile boolean confirms = true;

    private boolean confirmsBroadcast;
    private final MsrpSession session;
    private final Deque<BooleanSupplier> unsent = new ArrayDeque<>();
    private final CompletableFuture<Boolean> bound = new CompletableFuture<>();

    Participant(MsrpEndpoint endpoint, Leg leg) {
        this.leg = leg;
        session = endpoint.openSession(endpoint.nextLoop(), endpoint.newUri(false), this);
    }

    Participant connect() {
        return connect(true);
    }

    Participant connect(boolean receives) {
        return connect(MsrpPath.of(leg.localUri()), asPeer(receives));
    }

    Leg.Peer asPeer(boolean receives) {
        return new Leg.Peer(Remote.awaited(path()), receives, confirmsBroadcast);
    }

    Participant listen(boolean confirming) {
        confirmsBroadcast = confirming;
        on(() -> session.listenToBroadcast(confirming));
        return this;
    }

    void overhear(BroadcastSend send) {
        session.loop().execute(() -> session.overhear(send));
    }

    void abort(OutgoingMessage message) {
        on(message::abort);
    }

    MsrpPath path() {
        return MsrpPath.of(session.localUri());
    }

    Participant connect(MsrpPath toServer, Leg.Peer asPeer) {
        MsrpUri server = toServer.nextHop();
        leg.connect(asPeer);
        // After the leg has taken the new path, as the answer to an offer would come.
        leg.session().loop().submit(() -> {}).syncUninterruptibly();
        on(() -> session.start(Remote.at(toServer, new InetSocketAddress(server.host(), server.port()))));
        bound.orTimeout(20, TimeUnit.SECONDS).join();
        return this;
    }

    void reportFailure(String messageId) {
        on(() -> session.reportFailure(messageId, new Status(Status.BAD_REQUEST, "unreadable")));
    }

    /** Neither answers nor reads. */
    void stall(boolean on) {
        on(() -> session.pushBack(on));
    }

    void drop() {
        on(() -> session.close(Status.OK));
    }

    void send(String id, String type, String body, boolean successReport) {
        finish(begin(id, type, body.length(), successReport), body);
    }

    OutgoingMessage begin(String id, String type, long size, boolean successReport) {
        MessageHead head = MessageHead.of(id, type, size, successReport);
        SendListener listener = new SendListener() {
            @Override
            public void accepted() {
                outcomes.add(id + " accepted");
            }

            @Override
            public void confirmed() {
                outcomes.add(id + " confirmed");
            }

            @Override
            public void failed(Status cause) {
                failedLate(id, cause);
            }
        };
        return session.loop()
                .submit(() -> session.send(head, listener))
                .syncUninterruptibly()
                .getNow();
    }

    void write(OutgoingMessage message, String octets) {
        queue(message, octets, false);
    }

    void finish(OutgoingMessage message, String octets) {
        queue(message, octets, true);
    }

    /** Keeps to its window, as a client does. */
    private void queue(OutgoingMessage message, String octets, boolean last) {
        ByteBuf buffer = Unpooled.wrappedBuffer(octets.getBytes(ISO_8859_1));
        on(() -> {
            unsent.add(() -> {
                ByteBuf piece = buffer.readSlice(Math.min(buffer.readableBytes(), 20_000));
                message.write(new Piece(piece), last && !buffer.isReadable());
                return !buffer.isReadable();
            });
            writable();
        });
    }

    private void on(Runnable step) {
        session.loop().submit(step).syncUninterruptibly();
    }

    @Override
    public void writable() {
        bound.complete(true);
        while (session.isWritable() && !unsent.isEmpty()) {
            if (unsent.element().getAsBoolean()) {
                unsent.remove();
            }
        }
    }

    @Override
    public MessageSink incoming(IncomingMessage message) {
        StringBuilder body = new StringBuilder();
        return new MessageSink() {
            @Override
            public void content(ByteBuf octets, boolean last) {
                body.append(octets.toString(ISO_8859_1));
                receivedOctets.addAndGet(octets.readableBytes());
                if (refusal != null) {
                    message.refuse(refusal);
                } else if (last) {
                    message.accept();
                    if (confirms) {
                        message.confirm();
                    }
                    received.add(body.toString());
                }
            }

            @Override
            public void aborted(Status cause) {
                received.add("#");
            }
        };
    }

    @Override
    public void failedLate(String messageId, Status status) {
        outcomes.add(messageId + " " + status);
    }

    @Override
    public void closed(Status cause) {
        bound.completeExceptionally(new IllegalStateException(cause.toString()));
    }
}
