package org.mcxplane.media.deferred;

import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import org.mcxplane.media.distribution.Leg;
import org.mcxplane.protocols.msrp.IncomingMessage;
import org.mcxplane.protocols.msrp.MessageSink;
import org.mcxplane.protocols.msrp.MsrpEndpoint;
import org.mcxplane.protocols.msrp.SessionListener;
import org.mcxplane.protocols.msrp.Status;
import org.mcxplane.protocols.sds.Stored;

/**
 * Receives a file in its recipient's place. A chunk is answered when it is written, so the leg's window bounds the
 * memory; the last one when the file is forced to disk.
 */
public final class Intake implements SessionListener {
    private final Upload upload;
    private final Consumer<StoredFile> stored;
    private final DiskSteps steps;
    private final OwnSession session;

    /** Whether the upload is committed or discarded. It belongs to the disk steps. */
    private boolean settled;

    private Intake(MsrpEndpoint endpoint, Leg leg, Upload upload, Consumer<StoredFile> stored) {
        this.upload = upload;
        this.stored = stored;
        steps = new DiskSteps(upload.file);
        session = new OwnSession(endpoint, leg, this);
    }

    /** @param stored is called, on a thread that may block, if the file is whole and safe */
    public static OwnSession start(MsrpEndpoint endpoint, Leg leg, Upload upload, Consumer<StoredFile> stored) {
        OwnSession session = new Intake(endpoint, leg, upload, stored).session;
        session.connect();
        return session;
    }

    @Override
    public void writable() {}

    /** The leg sends nothing but its one file. */
    @Override
    public MessageSink incoming(IncomingMessage message) {
        message.relayAnswers();
        return new MessageSink() {
            private long received;

            @Override
            public void content(ByteBuf octets, boolean last) {
                received += octets.readableBytes();
                long end = received;
                ByteBuf kept = octets.retainedSlice();
                steps.add(() -> write(message, kept, end, last));
            }

            @Override
            public void aborted(Status cause) {
                steps.add(Intake.this::discard);
            }
        };
    }

    private void write(IncomingMessage message, ByteBuf octets, long end, boolean last) {
        try {
            if (settled) {
                throw new IOException("an earlier try has ended");
            }
            upload.write(octets.nioBuffer());
            if (last) {
                commit(message);
            } else {
                session.post(() -> message.acknowledge(end));
            }
        } catch (IOException e) {
            discard();
            Status refusal = new Status(Status.STOP_SENDING, "the file cannot be stored: " + e.getMessage());
            session.post(() -> message.refuse(refusal));
        } finally {
            octets.release();
        }
    }

    private void commit(IncomingMessage message) throws IOException {
        upload.commit();
        settled = true;
        Status report = new Stored(List.of(upload.file.envelope().recipient())).status();
        session.post(() -> {
            message.accept();
            message.confirm(report);
        });
        stored.accept(upload.file);
    }

    private void discard() {
        if (!settled) {
            settled = true;
            upload.discard();
        }
    }

    @Override
    public void failedLate(String messageId, Status status) {}

    @Override
    public void closed(Status cause) {
        steps.add(this::discard);
    }
}
