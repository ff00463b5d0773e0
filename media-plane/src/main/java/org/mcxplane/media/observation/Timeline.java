package org.mcxplane.media.observation;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mcxplane.protocols.mcdata.McdataId;

/** The latest events of one communication. Failures are kept apart, so that what goes well never pushes them out. */
final class Timeline {
    /** A peer chooses some of the words. */
    private static final int MAX_TEXT = 300;

    /** An event in one object, since every live communication holds many. */
    private record Entry(
            long number,
            long micros,
            Protocol protocol,
            @Nullable McdataId user,
            String text,
            boolean failure) {
        Event event() {
            return new Event(
                    Instant.EPOCH.plus(micros, ChronoUnit.MICROS), protocol, Optional.ofNullable(user), text, failure);
        }
    }

    private final AtomicLong count = new AtomicLong();
    private final Latest<Entry> notes;
    private final Latest<Entry> failures;

    Timeline(int capacity) {
        notes = new Latest<>(() -> capacity);
        failures = new Latest<>(() -> capacity);
    }

    /** Gives the text as it is kept. */
    String add(Protocol protocol, @Nullable McdataId user, String text, boolean failure) {
        String start = text.length() > MAX_TEXT ? text.substring(0, MAX_TEXT) + "..." : text;
        long micros = ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now());
        (failure ? failures : notes).add(new Entry(count.incrementAndGet(), micros, protocol, user, start, failure));
        return start;
    }

    List<Event> events() {
        return Stream.concat(notes.stream(), failures.stream())
                .sorted(Comparator.comparingLong(Entry::number))
                .map(Entry::event)
                .toList();
    }

    long count() {
        return count.get();
    }
}
