package org.mcxplane.bench.load;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a window of chunks under way in one session. A chunk leaves the window when it is both answered and delivered,
 * since some relays answer what they have not passed on.
 */
public final class MessageFlow implements Load {
    private static final AtomicLong SESSIONS = new AtomicLong();

    private final Loop loop;
    private final Session session;
    private final boolean file;
    private final int window;
    private final Sender sender;
    private final long answersBefore;
    /** What all recipients together get of one chunk. */
    private final long octetsPerChunk;

    private final Runnable fill = this::fill;
    private Runnable stopPacing = () -> {};
    private @Nullable Histogram latencies;
    private long pause;
    private long sentAt = System.nanoTime();
    private long deliveredOctets;
    private boolean running;
    private boolean fillDue;

    public MessageFlow(Loop loop, Session session, Shape shape, int window) {
        this.loop = loop;
        this.session = session;
        this.window = window;
        file = shape.isFile();
        long number = SESSIONS.incrementAndGet();
        sender = new Sender(session.sender(), shape, shape.content(number));
        answersBefore = session.sender().answers();
        octetsPerChunk = (long) sender.chunkOctets() * session.recipients().size();
        session.sender().onAnswer(this::fillSoon);
        session.recipients().forEach(recipient -> recipient.expect(shape.content(number), this::delivered));
    }

    /** With a window of 1: notes the nanoseconds from each write to its checked arrival. */
    public MessageFlow timed(Histogram histogram) {
        latencies = histogram;
        return this;
    }

    /** Leaves at least this long between two windows. */
    public MessageFlow paced(Duration interval) {
        pause = interval.toNanos();
        stopPacing = loop.tick(now -> fill());
        return this;
    }

    private void delivered(int octets) {
        deliveredOctets += octets;
        if (latencies != null) {
            latencies.recordValue(System.nanoTime() - sentAt);
        }
        fillSoon();
    }

    private void fillSoon() {
        if (!fillDue) {
            fillDue = true;
            loop.defer(fill);
        }
    }

    private void fill() {
        fillDue = false;
        long room = running ? window - underWay() : 0;
        if (room > 0 && System.nanoTime() - sentAt >= pause) {
            sentAt = System.nanoTime();
            for (; room > 0 && !sender.isBackedUp(); room--) {
                sender.send(false);
            }
        }
    }

    private long underWay() {
        return sender.chunks() - Math.min(session.sender().answers() - answersBefore, deliveredOctets / octetsPerChunk);
    }

    @Override
    public void start() {
        running = true;
        fill();
    }

    @Override
    public void stop() {
        running = false;
    }

    @Override
    public boolean isSettled() {
        if (underWay() > 0
                && session.recipients().stream().anyMatch(end -> !end.link().isOpen())) {
            throw new UncheckedIOException(
                    new IOException("the relay closed a connection with " + underWay() + " chunks under way"));
        }
        return underWay() == 0;
    }

    /** Each recipient's copy counts. */
    @Override
    public long done() {
        return deliveredOctets / sender.chunkOctets();
    }

    @Override
    public void close() throws IOException {
        stopPacing.run();
        if (file) {
            sender.send(true);
            stop();
            loop.await("the end of the file", () -> underWay() == 0);
        }
        session.release().close();
        session.links().forEach(Link::close);
    }
}
