package org.mcxplane.bench.row;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.mcxplane.bench.load.Calls;
import org.mcxplane.bench.load.Load;
import org.mcxplane.bench.load.Loads;
import org.mcxplane.bench.load.MessageFlow;
import org.mcxplane.bench.load.PacketFlow;
import org.mcxplane.bench.load.Shape;
import org.mcxplane.bench.relay.Jvm;
import org.mcxplane.bench.relay.Node;
import org.mcxplane.bench.report.Figure;
import org.mcxplane.bench.report.Result;
import org.mcxplane.bench.report.Target;

/** Every kind of traffic at once, in sessions that come and go, to show that the server gives back what it takes. */
record MixedRun(Rig rig, Result result) {
    private static final int CALLS_A_SECOND = 100;
    private static final int PACKET = 1200;
    private static final double MIB = 1024 * 1024;

    private record State(Jvm.Holdings jvm, double cacheEntries, double communications) {}

    void run() throws IOException {
        // What is bounded, such as pools and the list of ended communications, fills before the first look.
        cycles(rig.lengths.warmUp());
        State before = settled();
        long done = cycles(rig.lengths.mixed());
        State after = settled();
        result.add(Figure.of(Node.NAME, "pieces of work, all checked", (double) done));
        add("MiB", before.jvm().octets() / MIB, after.jvm().octets() / MIB);
        result.add(Target.atMost(
                "memory after over before",
                (double) after.jvm().octets() / before.jvm().octets(),
                1.05));
        compare("sockets", before.jvm().sockets(), after.jvm().sockets());
        compare("cache entries", before.cacheEntries(), after.cacheEntries());
        compare("communications", before.communications(), after.communications());
    }

    private void compare(String unit, double before, double after) {
        add(unit, before, after);
        result.add(Target.atMost("more " + unit + " than before", after - before, 0));
    }

    private void add(String unit, double before, double after) {
        result.add(Figure.of(Node.NAME, unit + " before", before));
        result.add(Figure.of(Node.NAME, unit + " after", after));
    }

    private State settled() throws IOException {
        rig.loop.run(rig.lengths.settle());
        Node node = rig.node();
        return new State(node.jvm().holdings(), node.metric("mcx_cache_entries"), node.metric("mcx_communications"));
    }

    private long cycles(Duration time) throws IOException {
        long done = 0;
        long end = System.nanoTime() + time.toNanos();
        do {
            Calls calls = rig.node().calls().atRate(CALLS_A_SECOND);
            Load load = open(rig.node(), calls);
            new Meter(rig, result).run(load, rig.lengths.round());
            load.close();
            done += load.done();
            if (calls.refusedOtherwise() > 0) {
                throw new IOException("a call was refused with " + calls.otherRefusal());
            }
        } while (System.nanoTime() - end < 0);
        return done;
    }

    private Load open(Node node, Calls calls) throws IOException {
        List<Load> loads = new ArrayList<>();
        for (Shape shape : List.of(
                Shape.SDS,
                Shape.SDS.overTls(rig.stand.identity()),
                Shape.group(rig.population.small()),
                Shape.file(MessageRows.LARGE_CHUNK))) {
            loads.add(new MessageFlow(rig.loop, node.open(shape), shape, MessageRows.WINDOW)
                    .paced(Duration.ofMillis(10)));
        }
        PacketFlow packets = new PacketFlow(rig.loop, PACKET);
        node.carry(packets);
        loads.add(packets);
        loads.add(calls);
        return new Loads(loads);
    }
}
