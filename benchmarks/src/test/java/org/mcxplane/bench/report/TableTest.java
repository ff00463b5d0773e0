package org.mcxplane.bench.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class TableTest {
    @Test
    void givesMediansSpreadAndVerdictsAndMarksARelayThatMayHaveWaitedForTheGenerator() {
        Result result = new Result("sds", "short data");
        Figure peer = result.add(new Figure("peer", "a second", List.of(3000.0, 1000.0, 9000.0, 2000.0)));
        Figure ours = result.add(new Figure("ours", "a second", List.of(9000.0, 7500.0, 7000.0, 6000.0)));
        Figure generator = new Figure("generator", "a second", Collections.nCopies(4, 8000.0));
        result.checkKeptBusy(generator, peer, Figure.of("peer", "µs", 1));
        result.checkKeptBusy(generator, ours, Figure.of("ours", "µs", 120));
        result.checkKeptBusy(
                generator, new Figure("saturated", "a second", ours.samples()), Figure.of("saturated", "µs", 135));
        result.add(Target.atLeast("rate", ours.over(peer), 3));
        result.add(Target.atMost("CPU", 0.34, 1.0 / 3));
        result.add(Target.atLeast("ratio to nothing", 1 / 0.0, 1));

        assertThat(Table.of(result).strip().lines().map(line -> line.strip().replaceAll(" +", " ")))
                .containsExactly(
                        "sds: short data",
                        "peer 2,500 a second 1,000 to 9,000",
                        "ours 7,250 a second 6,000 to 9,000",
                        "met rate: 3 (at least 3)",
                        "missed CPU: 0.34 (at most 0.333)",
                        "missed ratio to nothing: unknown (at least 1)",
                        "* the generator does not outrun ours, which may be faster than shown");
    }
}
