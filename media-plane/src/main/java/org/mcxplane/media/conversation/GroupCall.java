package org.mcxplane.media.conversation;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.mcxplane.media.bearer.ActiveBearer;
import org.mcxplane.media.broadcast.BroadcastCounter;
import org.mcxplane.media.broadcast.Broadcasting;
import org.mcxplane.media.broadcast.Mapping;
import org.mcxplane.media.broadcast.Need;
import org.mcxplane.media.observation.Observation;
import org.mcxplane.media.observation.Protocol;
import org.mcxplane.media.observation.Trace;
import org.mcxplane.media.settings.ConversationSettings;
import org.mcxplane.media.spi.Conversation;
import org.mcxplane.media.spi.ConversationEvents;
import org.mcxplane.media.spi.ConversationRequest;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.rtp.RtpHeader;
import org.mcxplane.protocols.subchannel.Duplicates;
import org.mcxplane.protocols.subchannel.FloorMessage;
import org.mcxplane.protocols.subchannel.McService;
import org.mcxplane.protocols.subchannel.MediaStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The participating function's side of one group call. It is in the state "a conversation is active" while it holds a
 * mapping, and else in "Start-stop". Clauses are those of TS 24.380; TS 24.581 10.2 has the same.
 */
final class GroupCall implements Conversation {
    private static final Logger LOG = LoggerFactory.getLogger(GroupCall.class);

    /** How soon a bearer that had no room is tried again. */
    private static final Duration RETRY = Duration.ofSeconds(1);

    private final UUID id = UUID.randomUUID();
    private final GroupCalls calls;
    private final Broadcasting node;
    private final ConversationRequest request;
    private final ConversationEvents events;
    private final Audience audience;
    private final Trace trace;
    private final Map<ActiveBearer, Mapping> mappings = new LinkedHashMap<>();
    private final Set<ActiveBearer> unfit = new HashSet<>();
    private final AtomicBoolean reviewDue = new AtomicBoolean();
    private Duplicates duplicates = new Duplicates();
    private List<ActiveBearer> chosen = List.of();
    private volatile Set<McdataId> members = Set.of();
    private volatile Map<McdataId, String> listeners = Map.of();
    private long lastActivity;
    private long retryAt = System.nanoTime();
    private boolean timing;
    private boolean closed;

    GroupCall(
            GroupCalls calls,
            Broadcasting node,
            Observation observation,
            ConversationRequest request,
            ConversationEvents events) {
        this.calls = calls;
        this.node = node;
        this.request = request;
        this.events = events;
        audience = new Audience(node, request);
        String kind = request.service() == McService.MCVIDEO ? "MCVideo conversation" : "MCPTT conversation";
        trace = observation.open(
                id, kind, request.group(), request.group(), cause -> node.later(Duration.ZERO, () -> end(cause)));
    }

    @Override
    public UUID id() {
        return id;
    }

    @Override
    public Set<McdataId> listeners() {
        return listeners.keySet();
    }

    String subject() {
        return audience.subject();
    }

    boolean has(McdataId user) {
        return members.contains(user);
    }

    @Override
    public synchronized void setMembers(Set<McdataId> now) {
        if (closed) {
            return;
        }
        Set<McdataId> before = members;
        members = Set.copyOf(now);
        for (McdataId user : before) {
            if (!has(user)) {
                audience.forget(user);
                trace.leg(user).state("ended");
            }
        }
        for (McdataId user : members) {
            trace.leg(user).state("in the call");
            trace.leg(user).path(() -> listeners.getOrDefault(user, "unicast"));
        }
        review();
    }

    /** A burst of reports costs one review. */
    void reviewSoon() {
        if (!reviewDue.getAndSet(true)) {
            node.later(Duration.ZERO, () -> {
                reviewDue.set(false);
                review();
            });
        }
    }

    private synchronized void review() {
        chosen = closed ? List.of() : audience.choose(members, mappings.keySet(), unfit);
        if (mappings.values().stream().anyMatch(Mapping::hasFailed)) {
            retryAt = System.nanoTime() + RETRY.toNanos();
            Set<ActiveBearer> refused = bearers(Mapping::hasFailed);
            leave(refused::contains, "it has no room, or no owner", Mapping::release);
        }
        leave(bearer -> !chosen.contains(bearer), "too few listen, or it cannot carry the call", mapping -> {
            // 10.2.3.12
            mapping.page();
            mapping.release();
        });
    }

    private Set<ActiveBearer> bearers(Predicate<Mapping> which) {
        return mappings.values().stream()
                .filter(which)
                .map(Mapping::bearer)
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    /** Gives up some mappings, and brings the listeners up to date before any is told to stop listening. */
    private void leave(Predicate<ActiveBearer> which, String cause, Consumer<Mapping> how) {
        List<Mapping> left = mappings.values().stream()
                .filter(mapping -> which.test(mapping.bearer()))
                .toList();
        mappings.keySet().removeIf(which);
        Map<McdataId, String> before = listeners;
        listeners = audience.listeners(members, bearers(Mapping::isServed));
        Set<McdataId> now = listeners();
        if (!now.equals(before.keySet())) {
            calls.tell(() -> events.listenersChanged(now));
        }
        for (Mapping mapping : left) {
            trace.note(
                    Protocol.NODE, null, "leaves the bearer " + mapping.bearer().name() + ": " + cause);
            how.accept(mapping);
        }
    }

    /** 10.2.2.2 */
    private void start() {
        if (mappings.size() == chosen.size() || System.nanoTime() - retryAt < 0) {
            return;
        }
        for (ActiveBearer bearer : chosen) {
            if (!mappings.containsKey(bearer)) {
                node.map(bearer, Need.of(request), this::reviewSoon)
                        .ifPresentOrElse(this::mapped, () -> retryAt = System.nanoTime() + RETRY.toNanos());
            }
        }
        reviewSoon();
    }

    private void mapped(Mapping mapping) {
        mappings.put(mapping.bearer(), mapping);
        trace.note(
                Protocol.NODE,
                null,
                "is mapped to the bearer " + mapping.bearer().name());
        lastActivity = System.nanoTime();
        if (!timing) {
            checkInactivity();
        }
    }

    /** 10.2.3.6 */
    private synchronized void checkInactivity() {
        Duration left = node.get(ConversationSettings.of(request.service()).inactivity())
                .minusNanos(System.nanoTime() - lastActivity);
        timing = !left.isNegative() && !mappings.isEmpty();
        if (timing) {
            node.later(left, this::checkInactivity);
        } else {
            leave(any -> true, "nobody speaks", listeners.isEmpty() ? mapping -> mapping.release(0) : Mapping::release);
        }
    }

    /** 10.2.3.5 */
    @Override
    public synchronized boolean sendMedia(MediaStream stream, ByteBuffer packet) {
        if (!request.streams().contains(stream)) {
            throw new IllegalArgumentException(
                    "this conversation has no stream " + stream + ", only " + request.streams());
        }
        ByteBuf octets = Unpooled.wrappedBuffer(packet.slice());
        Optional<RtpHeader> header = stream == MediaStream.FEC ? Optional.empty() : RtpHeader.peek(octets);
        if (header.isEmpty() && stream != MediaStream.FEC) {
            calls.counters().increment(ConversationCounter.MALFORMED);
            return false;
        }
        start();
        return air(
                octets.readableBytes(),
                () -> header.map(duplicates::isNew).orElse(true),
                ConversationCounter.MEDIA_AIRED,
                mapping -> mapping.forward(stream, octets.retainedSlice()));
    }

    /** 10.2.3.2 to 10.2.3.4 */
    @Override
    public synchronized boolean sendControl(ByteBuffer datagram) {
        List<FloorMessage> messages = FloorMessage.in(Unpooled.wrappedBuffer(datagram.slice()), request.service());
        boolean aired = !messages.isEmpty();
        for (FloorMessage message : messages) {
            if (message.kind() == FloorMessage.Kind.GRANTED || message.kind() == FloorMessage.Kind.TAKEN) {
                start();
            }
            aired &= message.kind().goesOnTheAir()
                    && air(
                            message.octets().length,
                            () -> duplicates.isNew(message, System.nanoTime()),
                            ConversationCounter.CONTROL_AIRED,
                            mapping -> mapping.forwardControl(message));
        }
        return aired;
    }

    private boolean air(int size, BooleanSupplier isNew, ConversationCounter counter, Predicate<Mapping> send) {
        if (mappings.isEmpty()) {
            return false;
        }
        lastActivity = System.nanoTime();
        if (!isNew.getAsBoolean()) {
            calls.counters().increment(ConversationCounter.DUPLICATES);
            return true;
        }
        boolean everywhere = true;
        for (Mapping mapping : List.copyOf(mappings.values())) {
            if (fits(size, mapping.bearer()) && send.test(mapping)) {
                calls.counters().increment(counter);
                node.counters().add(BroadcastCounter.AIRED_BYTES, size);
            } else {
                everywhere = false;
                // Or the copy for the next member would count as on the air.
                duplicates = new Duplicates();
            }
        }
        node.counters().add(BroadcastCounter.HEARD_BYTES, (long) size * listeners.size());
        return everywhere;
    }

    /** Listeners would lose every such packet, so the call gives up the bearer. */
    private boolean fits(int size, ActiveBearer bearer) {
        if (size <= bearer.maxPayload()) {
            return true;
        }
        String cause = "a packet of " + size + " octets is over the " + bearer.maxPayload() + " that the bearer "
                + bearer.name() + " takes, so the call goes on by unicast";
        LOG.warn("In the group {}, {}", request.group(), cause);
        trace.failure(Protocol.NODE, null, cause);
        unfit.add(bearer);
        review();
        return false;
    }

    @Override
    public void close() {
        end("the host has closed it");
    }

    /** 10.2.3.11 */
    synchronized void end(String cause) {
        if (closed) {
            return;
        }
        closed = true;
        chosen = List.of();
        leave(any -> true, cause, mapping -> mapping.release(1));
        members.forEach(audience::forget);
        node.census().forget(subject());
        calls.ended(request);
        trace.end();
        calls.tell(() -> events.ended(cause));
    }
}
