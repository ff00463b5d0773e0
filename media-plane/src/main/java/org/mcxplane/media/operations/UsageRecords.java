package org.mcxplane.media.operations;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.mcxplane.media.observation.LegView;
import org.mcxplane.media.observation.Observation;
import org.mcxplane.media.observation.Summary;
import org.mcxplane.media.observation.Trace;
import org.mcxplane.media.settings.Settings;
import org.mcxplane.media.threads.Threads;
import org.mcxplane.protocols.count.Counters;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes one record for each communication that ends, on a thread of its own. */
public final class UsageRecords implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(UsageRecords.class);
    private static final int MAX_WAITING = 50_000;
    private static final int MAX_BATCH = 500;
    private static final int STOP_SECONDS = 5;
    /** After a write, so that a busy node forces its disk for many records at once. */
    private static final Duration GATHERING = Duration.ofMillis(50);

    private final Journal journal;
    private final BlockingQueue<Trace.Usage> waiting = new LinkedBlockingQueue<>(MAX_WAITING);
    private final AtomicBoolean due = new AtomicBoolean();
    private final ExecutorService writer = Threads.pool("mcx-usage", 1);
    private final Counters<UsageCounter> counters = new Counters<>(UsageCounter.class);

    public UsageRecords(Settings settings, Observation observation) throws IOException {
        journal = new Journal(settings, "usage");
        observation.onEnd(trace -> add(trace.usage()));
    }

    private void add(Trace.Usage usage) {
        try {
            if (!waiting.offer(usage)) {
                lost(usage, "the disk is too far behind");
            } else if (!due.getAndSet(true)) {
                writer.execute(this::write);
            }
        } catch (RejectedExecutionException stopped) {
            due.set(false);
            if (waiting.remove(usage)) {
                lost(usage, "the server has stopped");
            }
        }
    }

    private void write() {
        due.set(false);
        List<Trace.Usage> batch = new ArrayList<>();
        while (waiting.drainTo(batch, MAX_BATCH) > 0) {
            try {
                journal.append(batch.stream().map(UsageRecords::json).toList());
                counters.add(UsageCounter.RECORDS_WRITTEN, batch.size());
            } catch (IOException e) {
                batch.forEach(usage -> lost(usage, e.toString()));
            }
            if (batch.size() < MAX_BATCH) {
                LockSupport.parkNanos(GATHERING.toNanos());
            }
            batch.clear();
        }
    }

    private void lost(Trace.Usage usage, String cause) {
        counters.increment(UsageCounter.RECORDS_LOST);
        LOG.error(
                "Communication {}: its usage record is lost: {}",
                usage.summary().id(),
                cause);
    }

    private static Map<String, Object> json(Trace.Usage usage) {
        Summary summary = usage.summary();
        Map<String, Object> json = new LinkedHashMap<>();
        json.put("id", summary.id().toString());
        json.put("kind", summary.kind());
        json.put("originator", summary.originator().orElseThrow().uri());
        json.put("target", summary.target().orElseThrow().uri());
        json.put("started", summary.started().toString());
        json.put("ended", summary.ended().orElseThrow().toString());
        json.put("failures", summary.failures());
        summary.failure().ifPresent(failure -> json.put("lastFailure", failure));
        json.put("legs", usage.legs().stream().map(UsageRecords::json).toList());
        return json;
    }

    private static Map<String, Object> json(LegView leg) {
        Map<String, Object> json = new LinkedHashMap<>();
        json.put("user", leg.user().uri());
        json.put("state", leg.state());
        json.put("path", leg.path());
        json.put("messagesReceived", leg.messagesReceived());
        json.put("octetsReceived", leg.octetsReceived());
        json.put("messagesSent", leg.messagesSent());
        json.put("octetsSent", leg.octetsSent());
        json.put("failures", leg.failures());
        return json;
    }

    public Counters<UsageCounter> counters() {
        return counters;
    }

    /** Writes what is waiting. */
    @Override
    public void close() {
        writer.shutdown();
        try {
            if (!writer.awaitTermination(STOP_SECONDS, TimeUnit.SECONDS)) {
                LOG.error("{} usage records were not written before the stop", waiting.size());
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
