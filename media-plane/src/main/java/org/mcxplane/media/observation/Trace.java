package org.mcxplane.media.observation;

import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mcxplane.protocols.mcdata.McdataId;

/** Where one communication writes what it does. No text may hold a payload or a key. */
public final class Trace {
    final UUID id;
    final Instant started = Instant.now();
    private final Observation observation;
    private final String kind;
    private final Optional<McdataId> originator;
    private final Optional<McdataId> target;
    private final Timeline timeline;
    private final Map<McdataId, LegTrace> legs = new ConcurrentHashMap<>(2);
    private final AtomicInteger positions = new AtomicInteger();
    private final AtomicLong failures = new AtomicLong();
    private final AtomicReference<@Nullable Consumer<String>> release;
    private volatile Summary.State state;
    private volatile @Nullable Instant ended;
    private volatile @Nullable String failure;

    /** @param release null for a refused request */
    Trace(
            Observation observation,
            UUID id,
            String kind,
            Optional<McdataId> originator,
            Optional<McdataId> target,
            @Nullable Consumer<String> release) {
        this.observation = observation;
        this.id = id;
        this.kind = kind;
        this.originator = originator;
        this.target = target;
        this.release = new AtomicReference<>(release);
        timeline = new Timeline(observation.timelineLength());
        state = release == null ? Summary.State.REFUSED : Summary.State.LIVE;
        ended = release == null ? started : null;
    }

    /** Made when it is first asked for. Ask for the originator's first. */
    public LegTrace leg(McdataId user) {
        return legs.computeIfAbsent(
                user, same -> new LegTrace(user, positions.getAndIncrement(), observation.counters()));
    }

    public void note(Protocol protocol, @Nullable McdataId user, String text) {
        timeline.add(protocol, user, text, false);
    }

    /** @param text says what failed, and why */
    public void failure(Protocol protocol, @Nullable McdataId user, String text) {
        failure = timeline.add(protocol, user, text, true);
        failures.incrementAndGet();
        observation.counters().increment(TrafficCounter.FAILURES);
        LegTrace leg = user == null ? null : legs.get(user);
        if (leg != null) {
            leg.failed();
        }
    }

    /** Every leg has ended. A second call does nothing. */
    public void end() {
        if (release.getAndSet(null) != null) {
            legs.values().forEach(LegTrace::freezePath);
            ended = Instant.now();
            state = Summary.State.ENDED;
            observation.ended(this);
        }
    }

    boolean release(String cause) {
        Consumer<String> action = release.get();
        if (action != null) {
            note(Protocol.NODE, null, "releasing: " + cause);
            action.accept(cause);
        }
        return action != null;
    }

    int legCount() {
        return legs.size();
    }

    /** A search as {@link #matches} takes it. */
    static String wanted(String text) {
        return text.strip().toLowerCase(Locale.ROOT);
    }

    boolean matches(String text) {
        return matches(text, id, originator, target, legs.keySet().stream());
    }

    static boolean matches(
            String text, UUID id, Optional<McdataId> originator, Optional<McdataId> target, Stream<McdataId> users) {
        return id.toString().startsWith(text)
                || Stream.of(originator.stream(), target.stream(), users)
                        .flatMap(ids -> ids)
                        .anyMatch(each -> each.uri().toLowerCase(Locale.ROOT).contains(text));
    }

    Summary summary() {
        return new Summary(
                id,
                observation.node,
                kind,
                originator,
                target,
                state,
                started,
                Optional.ofNullable(ended),
                legs.size(),
                legs.values().stream()
                        .mapToLong(leg -> leg.octetsReceived.get())
                        .sum(),
                legs.values().stream().mapToLong(leg -> leg.octetsSent.get()).sum(),
                failures.get(),
                Optional.ofNullable(failure));
    }

    /** Its summary and legs, without the timeline. */
    public Usage usage() {
        return new Usage(
                summary(),
                legs.values().stream()
                        .sorted(Comparator.comparingInt(leg -> leg.position))
                        .map(LegTrace::view)
                        .toList());
    }

    Detail detail() {
        Usage usage = usage();
        long count = timeline.count();
        List<Event> events = timeline.events();
        return new Detail(usage.summary(), usage.legs(), events, Math.max(0, count - events.size()));
    }

    /** What a communication came to. */
    public record Usage(Summary summary, List<LegView> legs) {}
}
