package org.mcxplane.bench.row;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;
import org.mcxplane.bench.load.Load;
import org.mcxplane.bench.load.MessageFlow;
import org.mcxplane.bench.relay.Jit;
import org.mcxplane.bench.relay.Jvm;
import org.mcxplane.bench.relay.Subject;
import org.mcxplane.bench.report.Figure;
import org.mcxplane.bench.report.Result;

/** Warms a subject up, measures its rounds, and enters them in a row's result. Every round ends with nothing under way. */
record Meter(Rig rig, Result result) {
    private static final double MICROSECOND = 1e3;
    private static final double SECOND = 1e9;
    /** A compiler is quiet in a round of which it works less than one part in so many. */
    private static final int QUIET_SHARE = 20;

    private static final int QUIET_ROUNDS = 4;

    /**
     * What is counted.
     *
     * @param perPiece how much of it a message, a chunk, a packet or a call is
     */
    record Unit(String one, String many, double perPiece) {
        static Unit of(String one, String many) {
            return new Unit(one, many, 1);
        }
    }

    record Speed(Figure rate, Figure cpu) {}

    record Delay(Figure median, Figure tail) {}

    /** A subject under its load. */
    record Entrant(Subject subject, Unit unit, Load load) {}

    /** One that is timed by a flow with a window of 1. The load is that flow, and whatever runs beside it. */
    record Probe(Subject subject, String condition, MessageFlow flow, Load load) {}

    /** They take turns a round at a time, since a shared host's speed drifts. Closes the loads, which must be warm. */
    List<Speed> speeds(List<Entrant> entrants) throws IOException {
        List<List<Double>> rates = lists(entrants.size());
        List<List<Double>> costs = lists(entrants.size());
        Turns turns = new Turns(entrants.stream().map(Entrant::subject).toList());
        for (int round = 0; round < rig.lengths.rounds(); round++) {
            for (int i = 0; i < entrants.size(); i++) {
                Entrant each = entrants.get(i);
                Duration cpu = each.subject().cpu();
                long done = each.load().done();
                long start = System.nanoTime();
                run(each.load(), rig.lengths.round());
                double seconds = (System.nanoTime() - start) / SECOND;
                double amount = (each.load().done() - done) * each.unit().perPiece();
                rates.get(i).add(amount / seconds);
                Duration used = each.subject().cpu().minus(cpu);
                costs.get(i).add(used.toNanos() / MICROSECOND / amount);
                turns.had(each.subject(), seconds, used);
            }
        }
        turns.enterIn(result);
        List<Speed> speeds = new ArrayList<>();
        for (int i = 0; i < entrants.size(); i++) {
            Entrant each = entrants.get(i);
            each.load().close();
            String name = each.subject().name();
            speeds.add(new Speed(
                    result.add(new Figure(name, each.unit().many() + " a second", rates.get(i))),
                    result.add(new Figure(name, "µs of CPU a " + each.unit().one(), costs.get(i)))));
        }
        return speeds;
    }

    /** The first is the generator alone, against which each of the others is checked. */
    List<Speed> sideBySide(Entrant... entrants) throws IOException {
        List<Speed> speeds = speeds(List.of(entrants));
        speeds.stream()
                .skip(1)
                .forEach(relay -> result.checkKeptBusy(speeds.get(0).rate(), relay.rate(), relay.cpu()));
        return speeds;
    }

    Entrant warm(Subject subject, Unit unit, Load load) throws IOException {
        warmUp(subject, load);
        return new Entrant(subject, unit, load);
    }

    /** These too take turns. */
    List<Delay> delays(Probe... probes) throws IOException {
        Histogram times = new Histogram(3);
        for (Probe probe : probes) {
            probe.flow().timed(times);
            warmUp(probe.subject(), probe.load());
        }
        List<List<Double>> medians = lists(probes.length);
        List<List<Double>> tails = lists(probes.length);
        for (int round = 0; round < rig.lengths.rounds(); round++) {
            for (int i = 0; i < probes.length; i++) {
                times.reset();
                run(probes[i].load(), rig.lengths.round());
                medians.get(i).add(times.getValueAtPercentile(50) / MICROSECOND);
                tails.get(i).add(times.getValueAtPercentile(99) / MICROSECOND);
            }
        }
        List<Delay> delays = new ArrayList<>();
        for (int i = 0; i < probes.length; i++) {
            String name = probes[i].subject().name();
            delays.add(new Delay(
                    result.add(new Figure(name, "µs at p50" + probes[i].condition(), medians.get(i))),
                    result.add(new Figure(name, "µs at p99" + probes[i].condition(), tails.get(i)))));
        }
        return delays;
    }

    private static List<List<Double>> lists(int count) {
        return Stream.<List<Double>>generate(ArrayList::new).limit(count).toList();
    }

    /** A JVM works until its compiler has all but stopped, or the time is up. */
    void warmUp(Subject subject, Load load) throws IOException {
        Optional<Jvm> jvm = subject.runtime();
        Duration round = rig.lengths.round();
        if (jvm.isEmpty()) {
            run(load, round);
            return;
        }
        long end = System.nanoTime() + rig.lengths.warmUp().toNanos();
        try (Jit jit = new Jit(rig.stand.machine(), jvm.get())) {
            for (int quiet = 0; quiet < QUIET_ROUNDS; ) {
                if (System.nanoTime() - end >= 0) {
                    result.note(subject.name() + " was still being compiled when its warm-up ended");
                    return;
                }
                Duration before = jit.cpu();
                run(load, round);
                quiet = jit.cpu().minus(before).compareTo(round.dividedBy(QUIET_SHARE)) < 0 ? quiet + 1 : 0;
            }
        }
    }

    void run(Load load, Duration time) throws IOException {
        load.start();
        rig.loop.run(time);
        load.settle(rig.loop);
    }

    /** The target for two figures of the same kind. */
    static String versus(String quantity, Figure peer) {
        return quantity + " over " + peer.subject() + "'s";
    }
}
