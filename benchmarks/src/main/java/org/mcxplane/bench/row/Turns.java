package org.mcxplane.bench.row;

import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.mcxplane.bench.relay.Subject;
import org.mcxplane.bench.report.Figure;
import org.mcxplane.bench.report.Result;

/** What a JVM does while others have their rounds: its timers and its housekeeping take that from them, unbilled. */
final class Turns {
    private static final double SECOND = 1e9;

    private final long start = System.nanoTime();
    private final Map<Subject, Account> accounts = new LinkedHashMap<>();

    private static final class Account {
        /** Before the first round, and then in its own. */
        Duration cpu;

        double seconds;

        Account(Duration cpu) {
            this.cpu = cpu;
        }
    }

    Turns(List<Subject> subjects) throws IOException {
        for (Subject subject : subjects) {
            if (subjects.size() > 1 && subject.runtime().isPresent()) {
                accounts.put(subject, new Account(subject.cpu()));
            }
        }
    }

    void had(Subject subject, double seconds, Duration cpu) {
        Account account = accounts.get(subject);
        if (account != null) {
            account.cpu = account.cpu.plus(cpu);
            account.seconds += seconds;
        }
    }

    void enterIn(Result result) throws IOException {
        double all = (System.nanoTime() - start) / SECOND;
        for (Map.Entry<Subject, Account> each : accounts.entrySet()) {
            double cpu = each.getKey().cpu().minus(each.getValue().cpu).toNanos() / SECOND;
            result.add(Figure.of(
                    each.getKey().name(), "% of the core out of turn", 100 * cpu / (all - each.getValue().seconds)));
        }
    }
}
