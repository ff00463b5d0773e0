package org.mcxplane.media.deferred;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.mcxplane.media.distribution.Leg;
import org.mcxplane.protocols.mcdata.MediaTypes;
import org.mcxplane.protocols.msrp.IncomingMessage;
import org.mcxplane.protocols.msrp.MessageHead;
import org.mcxplane.protocols.msrp.MessageSink;
import org.mcxplane.protocols.msrp.MsrpEndpoint;
import org.mcxplane.protocols.msrp.OutgoingMessage;
import org.mcxplane.protocols.msrp.Piece;
import org.mcxplane.protocols.msrp.SendListener;
import org.mcxplane.protocols.msrp.SessionListener;
import org.mcxplane.protocols.msrp.Status;

/** Sends a stored file in its sender's place. Only the recipient's success REPORT counts as delivery. */
public final class Replay implements SessionListener, SendListener {
    private static final int PIECE_OCTETS = 256 << 10;

    private final StoredFile file;
    private final Consumer<Status> ended;
    private final DiskSteps steps;
    private final OwnSession session;
    private @Nullable OutgoingMessage message;
    private long offset;

    /** False while a piece is being read, and after the last. */
    private boolean wantsMore = true;

    private boolean over;

    private Replay(MsrpEndpoint endpoint, Leg leg, StoredFile file, Consumer<Status> ended) {
        this.file = file;
        this.ended = ended;
        steps = new DiskSteps(file);
        session = new OwnSession(endpoint, leg, this);
    }

    /** @param ended is called once, on a thread that may block, with a success if the recipient has the file */
    public static OwnSession start(MsrpEndpoint endpoint, Leg leg, StoredFile file, Consumer<Status> ended) {
        OwnSession session = new Replay(endpoint, leg, file, ended).session;
        session.connect();
        return session;
    }

    @Override
    public void writable() {
        if (wantsMore && !over && session.msrp().isWritable()) {
            wantsMore = false;
            long from = offset;
            steps.add(() -> read(from));
        }
    }

    private void read(long from) {
        try (FileChannel content = file.store.folder.open(file.id)) {
            long size = content.size();
            if (size != file.size()) {
                throw new IOException("it has " + size + " octets on disk, not " + file.size());
            }
            ByteBuffer octets = ByteBuffer.allocate((int) Math.min(PIECE_OCTETS, size - from));
            while (octets.hasRemaining()) {
                if (content.read(octets, from + octets.position()) < 0) {
                    throw new EOFException();
                }
            }
            session.post(() -> send(Unpooled.wrappedBuffer(octets.array()), size));
        } catch (IOException e) {
            Status cause =
                    new Status(Status.TIMEOUT, String.valueOf(file.diskFailed(e).getMessage()));
            session.post(() -> failed(cause));
        }
    }

    private void send(ByteBuf octets, long size) {
        if (!over) {
            if (message == null) {
                MessageHead head = MessageHead.of(file.id.replace("-", ""), MediaTypes.FILE, size, true);
                message = session.msrp().send(head.renamed(), this);
            }
            offset += octets.readableBytes();
            wantsMore = offset < size;
            message.write(new Piece(octets), !wantsMore);
            writable();
        }
        octets.release();
    }

    @Override
    public void accepted() {}

    @Override
    public void confirmed() {
        end(Status.OK);
    }

    @Override
    public void failed(Status cause) {
        end(cause);
    }

    @Override
    public void closed(Status cause) {
        end(cause);
    }

    private void end(Status outcome) {
        if (!over) {
            over = true;
            steps.add(() -> ended.accept(outcome));
        }
    }

    @Override
    public MessageSink incoming(IncomingMessage unexpected) {
        unexpected.refuse(new Status(Status.FORBIDDEN, "this end only sends"));
        return MessageSink.NONE;
    }

    @Override
    public void failedLate(String messageId, Status status) {}
}
