package org.mcxplane.bench.row;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.mcxplane.bench.load.Load;
import org.mcxplane.bench.load.Loads;
import org.mcxplane.bench.load.MessageFlow;
import org.mcxplane.bench.load.Shape;
import org.mcxplane.bench.relay.BareNetty;
import org.mcxplane.bench.relay.Kamailio;
import org.mcxplane.bench.relay.MessageRelay;
import org.mcxplane.bench.relay.Node;
import org.mcxplane.bench.relay.Socat;
import org.mcxplane.bench.report.Result;
import org.mcxplane.bench.report.Target;

/** The rows of MSRP. */
final class MessageRows {
    static final int WINDOW = 16;
    static final int SMALL_CHUNK = 8 * 1024;
    static final int LARGE_CHUNK = 64 * 1024;

    private static final int SESSIONS = 16;
    private static final Meter.Unit MESSAGES = Meter.Unit.of("message", "messages");
    private static final Duration PROBE_INTERVAL = Duration.ofMillis(2);

    /** The server's speed, and its peer's. */
    private record Pair(Meter.Speed ours, Meter.Speed peer) {
        Target rate(double least) {
            return Target.atLeast(Meter.versus("rate", peer.rate()), ours.rate().over(peer.rate()), least);
        }

        Target cpu(double most) {
            return Target.atMost(Meter.versus("CPU", peer.cpu()), ours.cpu().over(peer.cpu()), most);
        }
    }

    private final Rig rig;
    private final Result result;
    private final Meter meter;

    MessageRows(Rig rig, Result result) {
        this.rig = rig;
        this.result = result;
        meter = new Meter(rig, result);
    }

    void shortData() throws IOException {
        Pair pair = besideKamailio(MESSAGES, Shape.SDS, SESSIONS);
        result.add(pair.rate(3));
        result.add(pair.cpu(1.0 / 3));
    }

    void shortDataOverTls() throws IOException {
        result.add(besideKamailio(MESSAGES, Shape.SDS.overTls(rig.stand.identity()), SESSIONS)
                .rate(2));
    }

    void smallChunks() throws IOException {
        result.add(besideKamailio(megabytes(SMALL_CHUNK), Shape.file(SMALL_CHUNK), 1)
                .rate(3));
    }

    void largeChunks() throws IOException {
        result.add(beside(new Socat(rig.stand), megabytes(LARGE_CHUNK), Shape.file(LARGE_CHUNK), 1)
                .rate(0.5));
    }

    private static Meter.Unit megabytes(int chunk) {
        return new Meter.Unit("MB", "MB", chunk / 1e6);
    }

    private Pair besideKamailio(Meter.Unit unit, Shape shape, int sessions) throws IOException {
        try (Kamailio kamailio = new Kamailio(rig.stand, shape.tls().isPresent())) {
            return beside(kamailio, unit, shape, sessions);
        }
    }

    private Pair beside(MessageRelay peer, Meter.Unit unit, Shape shape, int sessions) throws IOException {
        // First, since the others' sessions would have to wait out its warm-up.
        Meter.Entrant ours = enter(rig.node(), unit, shape, sessions);
        List<Meter.Speed> speeds =
                meter.sideBySide(enter(rig.alone, unit, shape, sessions), enter(peer, unit, shape, sessions), ours);
        return new Pair(speeds.get(2), speeds.get(1));
    }

    private Meter.Entrant enter(MessageRelay relay, Meter.Unit unit, Shape shape, int sessions) throws IOException {
        List<Load> flows = new ArrayList<>();
        for (int i = 0; i < sessions; i++) {
            flows.add(new MessageFlow(rig.loop, relay.open(shape), shape, WINDOW));
        }
        return meter.warm(relay, unit, new Loads(flows));
    }

    void latency() throws IOException {
        try (Kamailio kamailio = new Kamailio(rig.stand, false)) {
            Meter.Probe[] probes = {probe(rig.alone), probe(kamailio), probe(rig.node())};
            List<Meter.Delay> delays = meter.delays(probes);
            for (Meter.Probe probe : probes) {
                probe.load().close();
            }
            Meter.Delay peer = delays.get(1);
            Meter.Delay ours = delays.get(2);
            result.add(Target.atMost(
                    Meter.versus("p50", peer.median()), ours.median().over(peer.median()), 1.25));
            result.add(
                    Target.atMost(Meter.versus("p99", peer.tail()), ours.tail().over(peer.tail()), 1.25));
        }
    }

    private Meter.Probe probe(MessageRelay relay) throws IOException {
        MessageFlow flow = new MessageFlow(rig.loop, relay.open(Shape.SDS), Shape.SDS, 1);
        return new Meter.Probe(relay, "", flow, flow);
    }

    void group() throws IOException {
        int large = rig.population.large();
        int small = rig.population.small();
        try (BareNetty netty = new BareNetty(rig.stand)) {
            Meter.Entrant toSmall = enter(rig.node(), deliveries(small), Shape.group(small), 1);
            Meter.Entrant toLarge = enter(rig.node(), deliveries(large), Shape.group(large), 1);
            List<Meter.Speed> speeds = meter.sideBySide(
                    enter(rig.alone, deliveries(large), Shape.SDS, large),
                    enter(netty, deliveries(large), Shape.group(large), 1),
                    toLarge,
                    toSmall);
            result.add(new Pair(speeds.get(2), speeds.get(1)).cpu(1.5));
            result.add(Target.atMost(
                    "CPU a delivery to " + large + " over that to " + small,
                    speeds.get(2).cpu().over(speeds.get(3).cpu()),
                    1.25));
        }
    }

    private static Meter.Unit deliveries(int members) {
        return Meter.Unit.of("delivery to " + members, "deliveries to " + members);
    }

    void betweenNodes() throws IOException {
        Node node = rig.node();
        try (Node second = node.startSecond()) {
            Shape shape = Shape.file(LARGE_CHUNK);
            MessageFlow probe = new MessageFlow(rig.loop, node.openTo(second, Shape.SDS), Shape.SDS, 1);
            // A paced flow alone would leave the second node cold.
            meter.warmUp(second, probe);
            meter.warmUp(node, probe);
            Meter.Delay idle = meter.delays(new Meter.Probe(node, ", idle", probe.paced(PROBE_INTERVAL), probe))
                    .get(0);
            List<Load> all = new ArrayList<>(List.of(probe));
            for (int file = 0; file < 2; file++) {
                all.add(new MessageFlow(rig.loop, node.openTo(second, shape), shape, WINDOW));
            }
            Load load = new Loads(all);
            meter.warmUp(second, load);
            Meter.Delay busy = meter.delays(new Meter.Probe(node, ", beside files", probe, load))
                    .get(0);
            load.close();
            double limit = Math.max(5 * idle.tail().median(), 5000);
            result.add(Target.atMost("µs at p99, beside files", busy.tail().median(), limit));
            result.note("both nodes share the relays' core");
        }
    }
}
