package org.mcxplane.bench.row;

import com.sun.management.UnixOperatingSystemMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.HdrHistogram.Histogram;
import org.mcxplane.bench.load.Calls;
import org.mcxplane.bench.load.Load;
import org.mcxplane.bench.load.Loads;
import org.mcxplane.bench.load.MessageFlow;
import org.mcxplane.bench.load.Shape;
import org.mcxplane.bench.relay.BareLiberty;
import org.mcxplane.bench.relay.CallRelay;
import org.mcxplane.bench.relay.Jvm;
import org.mcxplane.bench.relay.Node;
import org.mcxplane.bench.report.Figure;
import org.mcxplane.bench.report.Result;
import org.mcxplane.bench.report.Target;

/** The rows of sessions: setting them up, holding them, and asking for too many. */
record CallRows(Rig rig, Result result) {
    private static final int SPARE_FILES = 1000;
    private static final int RUNNING_SESSIONS = 4;
    private static final double KIB = 1024;

    void setUpAndRelease() throws IOException, InterruptedException {
        Meter meter = new Meter(rig, result);
        List<Meter.Speed> speeds =
                meter.sideBySide(enter(meter, rig.alone), enter(meter, rig.bare()), enter(meter, rig.node()));
        Figure peer = speeds.get(1).rate();
        result.add(
                Target.atLeast(Meter.versus("rate", peer), speeds.get(2).rate().over(peer), 0.5));
    }

    private static Meter.Entrant enter(Meter meter, CallRelay relay) throws IOException {
        return meter.warm(relay, Meter.Unit.of("call", "calls"), relay.calls());
    }

    void idle() throws IOException, InterruptedException {
        long files =
                ((UnixOperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean()).getMaxFileDescriptorCount();
        int count = (int) Math.min(rig.lengths.sessions(), Math.max(1, (files - SPARE_FILES) / 2));
        result.note(count + " sessions, each with two dialogs and two connections"
                + (count < rig.lengths.sessions() ? ": the limit of " + files + " open files allows no more" : ""));
        // A new Liberty still lets go of what its start needed, so each is first read after the other has had work.
        BareLiberty bare = rig.bare();
        firstCall(bare);
        Node node = rig.node();
        firstCall(node);
        Jvm.Holdings bareBefore = bare.jvm().holdings();
        Calls bareCalls = bare.calls();
        bareCalls.hold(count);
        Jvm.Holdings before = node.jvm().holdings();
        Calls calls = node.calls();
        calls.hold(count);
        rig.loop.run(rig.lengths.settle());
        Jvm.Holdings after = node.jvm().holdings();
        double whole = (after.octets() - before.octets()) / KIB / count;
        double container = (bare.jvm().holdings().octets() - bareBefore.octets()) / KIB / count;
        calls.close();
        bareCalls.close();
        result.add(Figure.of(node.name(), "KiB a session, in all", whole));
        result.add(Figure.of(bare.name(), "KiB a session", container));
        result.add(Figure.of(node.name(), "threads before", before.threads()));
        result.add(Figure.of(node.name(), "threads after", after.threads()));
        // With few sessions, whatever else a server frees meanwhile can outweigh them.
        double own = whole > container ? whole - container : Double.NaN;
        result.add(Target.atMost("KiB a session, less the container's share", own, 16));
        result.add(
                Target.atMost("new threads for 100 sessions", 100.0 * (after.threads() - before.threads()) / count, 1));
    }

    /** The first call loads classes and starts pools, which are no session's cost. */
    private static void firstCall(CallRelay relay) throws IOException {
        Calls first = relay.calls();
        first.hold(1);
        first.close();
    }

    /** A message that a running session loses fails the row. */
    void overload() throws IOException {
        Node node = rig.node();
        Meter meter = new Meter(rig, result);
        double offered =
                2 * meter.speeds(List.of(enter(meter, node))).get(0).rate().median();
        Histogram delays = new Histogram(3);
        List<Load> flows = new ArrayList<>();
        for (int i = 0; i < RUNNING_SESSIONS; i++) {
            flows.add(new MessageFlow(rig.loop, node.open(Shape.SDS), Shape.SDS, 1)
                    .timed(delays)
                    .paced(Duration.ofMillis(10)));
        }
        Load running = new Loads(flows);
        Calls calls = node.calls().atRate(offered);
        Load all = new Loads(List.of(running, calls));
        long start = System.nanoTime();
        meter.run(all, rig.lengths.round().multipliedBy(4L * rig.lengths.rounds()));
        double seconds = (System.nanoTime() - start) / 1e9;
        all.close();
        result.add(Figure.of(node.name(), "calls a second, offered", offered));
        result.add(Figure.of(node.name(), "calls a second, served", calls.done() / seconds));
        result.add(Figure.of("running sessions", "messages, all delivered", (double) running.done()));
        result.add(Figure.of("running sessions", "µs at p99", delays.getValueAtPercentile(99) / 1e3));
        result.add(Target.atLeast("calls refused with 503 and Retry-After", (double) calls.overloaded(), 1));
        result.add(Target.atMost("calls refused in another way", (double) calls.refusedOtherwise(), 0));
        if (calls.refusedOtherwise() > 0) {
            result.note("the last other refusal was " + calls.otherRefusal());
        }
    }
}
