package org.mcxplane.client;

import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.mcxplane.protocols.msrp.MessageHead;
import org.mcxplane.protocols.msrp.MsrpSession;
import org.mcxplane.protocols.msrp.OutgoingMessage;
import org.mcxplane.protocols.msrp.Piece;
import org.mcxplane.protocols.msrp.SendListener;
import org.mcxplane.protocols.msrp.Status;
import org.mcxplane.protocols.sdp.OfferAnswer;
import org.mcxplane.protocols.sds.Stored;
import org.mcxplane.protocols.sds.Undelivered;

/** Writes a leg's messages in order, a piece at a time as the window allows. It belongs to the event loop. */
final class SendQueue {
    private static final int PIECE_OCTETS = 256 << 10;

    private final Terminal terminal;
    private final MsrpSession session;
    private final Executor loop;
    private final Deque<Transfer> waiting = new ArrayDeque<>();
    private final Set<Delivery> unsettled = new HashSet<>();
    private final Set<Transfer> unanswered = new HashSet<>();
    private BooleanSupplier allowed = () -> true;
    private boolean reading;
    private @Nullable Status closedBy;

    SendQueue(Terminal terminal, MsrpSession session, Executor loop) {
        this.terminal = terminal;
        this.session = session;
        this.loop = loop;
    }

    void allowedBy(OfferAnswer sdp) {
        allowed = sdp::sends;
    }

    void add(Delivery delivery, List<Content> contents) {
        List<Transfer> transfers = contents.stream()
                .map(content -> new Transfer(delivery, content))
                .toList();
        unsettled.add(delivery);
        waiting.addAll(transfers);
        delivery.whenSettled(succeeded -> loop.execute(() -> {
            unsettled.remove(delivery);
            transfers.forEach(Transfer::stop);
            pump();
        }));
        pump();
    }

    void pump() {
        while (!reading && !waiting.isEmpty() && session.isWritable()) {
            Transfer next = waiting.element();
            if (next.message == null && !allowed.getAsBoolean()) {
                next.delivery.finish(new McdataException("this session only receives"));
            }
            if (next.done || next.delivery.isSettled()) {
                waiting.remove();
            } else {
                next.advance();
            }
        }
    }

    boolean hasSentAll() {
        return unsettled.stream().allMatch(Delivery::isSent);
    }

    /** Whether no report is awaited. */
    boolean isSettled() {
        return unsettled.stream().allMatch(Delivery::isSettled);
    }

    /** Whether the server has answered every message that we began. */
    boolean isAnswered() {
        return unanswered.isEmpty();
    }

    void closed(Status cause) {
        closedBy = cause;
    }

    void finish(McdataException cause) {
        waiting.clear();
        List.copyOf(unsettled).forEach(delivery -> delivery.finish(cause));
    }

    /** One MSRP message. */
    private final class Transfer implements SendListener {
        private final String id = UUID.randomUUID().toString().replace("-", "");
        private final Delivery delivery;
        private final Content content;
        private @Nullable OutgoingMessage message;
        private long offset;
        private boolean done;
        private boolean accepted;

        Transfer(Delivery delivery, Content content) {
            this.delivery = delivery;
            this.content = content;
        }

        void advance() {
            if (message == null) {
                terminal.deliveries.remember(id, delivery);
                unanswered.add(this);
                message = session.send(
                        MessageHead.of(id, content.type(), content.size(), delivery.wantsConfirmation()), this);
            }
            OutgoingMessage open = message;
            long from = offset;
            int length = (int) Math.min(PIECE_OCTETS, content.size() - from);
            offset += length;
            if (content.onDisk()) {
                reading = true;
                terminal.threads.work(() -> {
                    ByteBuf octets = read(from, length);
                    loop.execute(() -> {
                        reading = false;
                        write(open, octets);
                        pump();
                    });
                });
            } else {
                write(open, read(from, length));
            }
        }

        private @Nullable ByteBuf read(long from, int length) {
            try {
                return content.reader().read(from, length);
            } catch (IOException | RuntimeException e) {
                delivery.finish(new McdataException("cannot send the file: " + e.getMessage()));
                return null;
            }
        }

        private void write(OutgoingMessage open, @Nullable ByteBuf octets) {
            if (octets != null) {
                done |= offset == content.size();
                open.write(new Piece(octets), offset == content.size());
                octets.release();
            }
        }

        void stop() {
            if (message != null) {
                message.abort();
            }
        }

        @Override
        public void accepted() {
            accepted = true;
            unanswered.remove(this);
            delivery.partSent();
        }

        @Override
        public void reported(Status success) {
            Stored.parse(success).ifPresent(delivery::stored);
        }

        @Override
        public void confirmed() {
            delivery.partConfirmed();
        }

        /** A closing session fails its messages before it says that it has closed; the leg then gives the cause. */
        @Override
        public void failed(Status cause) {
            done = true;
            unanswered.remove(this);
            if (Undelivered.parse(cause).isPresent()) {
                terminal.deliveries.reported(id, cause);
                if (!accepted) {
                    delivery.partSent();
                }
            } else {
                loop.execute(() -> refused(cause));
            }
        }

        private void refused(Status cause) {
            if (cause.equals(closedBy)) {
                return;
            }
            if (accepted) {
                terminal.deliveries.reported(id, cause);
            } else {
                delivery.finish(new McdataException("refused with MSRP " + cause, cause.code(), null));
            }
        }
    }
}
