package org.mcxplane.bench.report;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** What one row has found, as it is being filled in. */
public final class Result {
    /** How much faster than a relay the generator must be alone, to have kept that relay busy. */
    private static final double HEADROOM = 1.2;
    /** Microseconds of CPU a second. A relay that uses so many was not left waiting, whatever the generator does alone. */
    private static final double SATURATED = 950_000;

    final String row;
    final String title;
    final List<Figure> figures = new ArrayList<>();
    final List<Target> targets = new ArrayList<>();
    final List<String> notes = new ArrayList<>();
    final Set<String> notOutrun = new LinkedHashSet<>();
    Optional<String> failure = Optional.empty();

    public Result(String row, String title) {
        this.row = row;
        this.title = title;
    }

    public Figure add(Figure figure) {
        figures.add(figure);
        return figure;
    }

    public void add(Target target) {
        targets.add(target);
    }

    public void note(String text) {
        notes.add(text);
    }

    /**
     * Marks a relay whose rate may be the generator's limit, and not its own.
     *
     * @param cpu in microseconds for one of what the rates count
     */
    public void checkKeptBusy(Figure generator, Figure relay, Figure cpu) {
        if (generator.over(relay) < HEADROOM && relay.median() * cpu.median() < SATURATED) {
            notOutrun.add(relay.subject());
        }
    }

    public void fail(String cause) {
        failure = Optional.of(cause);
    }

    public boolean hasFailed() {
        return failure.isPresent();
    }
}
