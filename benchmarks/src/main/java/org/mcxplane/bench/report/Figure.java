package org.mcxplane.bench.report;

import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/** One quantity of one subject, with a sample from each round, in their order. */
public record Figure(String subject, String unit, List<Double> samples) {
    public Figure {
        samples = List.copyOf(samples);
    }

    public static Figure of(String subject, String unit, double only) {
        return new Figure(subject, unit, List.of(only));
    }

    public double median() {
        return median(samples);
    }

    private static double median(List<Double> values) {
        List<Double> sorted = values.stream().sorted().toList();
        return (sorted.get((sorted.size() - 1) / 2) + sorted.get(sorted.size() / 2)) / 2;
    }

    double least() {
        return Collections.min(samples);
    }

    double most() {
        return Collections.max(samples);
    }

    /** The median of the rounds' ratios, from which a drift in the machine's speed cancels out. */
    public double over(Figure other) {
        return median(IntStream.range(0, samples.size())
                .mapToObj(round -> samples.get(round) / other.samples.get(round))
                .toList());
    }
}
