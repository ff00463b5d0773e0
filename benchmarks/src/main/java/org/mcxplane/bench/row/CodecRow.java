package org.mcxplane.bench.row;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.mcxplane.bench.report.Figure;
import org.mcxplane.bench.report.Result;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;

/** Runs every JMH benchmark, each in a JVM of its own on the generator's core. */
record CodecRow(Rig rig, Result result) {
    /** So little code is compiled in half of this. */
    private static final Duration LONGEST_WARM_UP = Duration.ofSeconds(6);

    void run() throws IOException {
        Options options = new OptionsBuilder()
                .mode(Mode.AverageTime)
                .timeUnit(TimeUnit.NANOSECONDS)
                .forks(1)
                .warmupIterations(1)
                .warmupTime(half(Collections.min(List.of(rig.lengths.warmUp(), LONGEST_WARM_UP))))
                .measurementIterations(rig.lengths.rounds())
                .measurementTime(half(rig.lengths.round()))
                .addProfiler(GCProfiler.class)
                .shouldFailOnError(true)
                .output(rig.stand.folder().resolve("jmh.log").toString())
                .build();
        try {
            new Runner(options).run().forEach(this::add);
        } catch (RunnerException e) {
            throw new IOException("JMH failed: " + e.getMessage(), e);
        }
    }

    private static TimeValue half(Duration time) {
        return TimeValue.milliseconds(time.toMillis() / 2);
    }

    private void add(RunResult run) {
        String name = run.getParams().getBenchmark().replaceFirst(".*\\.(\\w+)Benchmark\\.", "$1 ")
                + run.getParams().getParamsKeys().stream()
                        .map(key -> ' ' + run.getParams().getParam(key))
                        .collect(Collectors.joining());
        List<Double> times = run.getAggregatedResult().getIterationResults().stream()
                .map(round -> round.getPrimaryResult().getScore())
                .toList();
        result.add(new Figure(name, "ns", times));
        result.add(Figure.of(
                name,
                "octets allocated",
                requireNonNull(run.getSecondaryResults().get("gc.alloc.rate.norm"))
                        .getScore()));
    }
}
