package org.mcxplane.client;

import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A standalone SDS or a file that we send, or an SDS session, across the legs that carry it. An MSRP session dies with
 * its node (RFC 4975 5.4), and so does all that the node has answered with 200. So a message is kept here until a REPORT
 * says what became of it, and goes again, in its order, on the leg that follows an interrupted one. Thread-safe.
 */
final class Communication {
    private static final Duration FIRST_PAUSE = Duration.ofMillis(200);
    private static final Duration LONGEST_PAUSE = Duration.ofSeconds(2);
    private static final int NOT_REGISTERED = 404;

    /** Makes the MSRP messages of a delivery, anew for each leg. */
    interface Rendering {
        List<Content> under(EndToEnd endToEnd) throws McdataException;
    }

    /** Who gives it another leg. */
    sealed interface Successor {
        /** We offer one. */
        record Offered(Offer.Source offers) implements Successor {}

        /** Its originator does, if it is one that will. */
        record Awaited(boolean promised) implements Successor {}
    }

    private record Unsettled(Delivery delivery, Rendering rendering) {}

    private record Carrier(Leg leg, EndToEnd endToEnd) {}

    private final Terminal terminal;
    private final Target peer;
    private final Successor successor;
    private final BiFunction<Leg, EndToEnd, Leg.Role> roles;
    private final CompletableFuture<Boolean> ready = new CompletableFuture<>();
    private final CompletableFuture<McdataException> ended = new CompletableFuture<>();

    /** A delivery takes itself out under its own lock, and so without ours. */
    private final Map<Long, Unsettled> unsettled = new ConcurrentSkipListMap<>();

    private long added;
    private @Nullable Carrier carrier;
    private boolean leaving;

    /** When we give up, by {@link System#nanoTime}. Null unless it is interrupted. */
    private @Nullable Long deadline;

    private Duration pause = Duration.ZERO;
    private Runnable callOff = () -> {};

    Communication(Terminal terminal, Target peer, Successor successor, BiFunction<Leg, EndToEnd, Leg.Role> roles) {
        this.terminal = terminal;
        this.peer = peer;
        this.successor = successor;
        this.roles = roles;
        terminal.communications.add(this);
    }

    /** Completes when it can first carry messages, or fails with the cause of its end. */
    CompletableFuture<?> ready() {
        return ready;
    }

    /** Runs with the cause, once no leg is left and none will follow. The action must not block. */
    @SuppressWarnings("FutureReturnValueIgnored") // It cannot fail.
    void whenEnded(Consumer<McdataException> action) {
        ended.thenAccept(action);
    }

    /** Sends it after those given before, as soon as there is a leg. */
    synchronized void send(Delivery delivery, Rendering rendering) {
        if (ended.isDone()) {
            delivery.finish(ended.join());
            return;
        }
        long place = added++;
        Unsettled message = new Unsettled(delivery, rendering);
        unsettled.put(place, message);
        delivery.whenSettled(succeeded -> unsettled.remove(place));
        delivery.whenSent(terminal.sending.begin());
        if (carrier != null) {
            carrier.leg().send(delivery, render(message, carrier.endToEnd()));
        }
    }

    /** None if it cannot be sent, which settles it. */
    private static List<Content> render(Unsettled message, EndToEnd endToEnd) {
        try {
            return message.rendering().under(endToEnd);
        } catch (McdataException refusal) {
            message.delivery().finish(refusal);
            return List.of();
        }
    }

    /** Makes an offer. It blocks if the source does. */
    void offer(Offer.Source offers) {
        try {
            invite(offers.next());
        } catch (McdataException refusal) {
            end(refusal);
        } catch (IOException | RuntimeException e) {
            end(new McdataException("cannot send it: " + e.getMessage()));
        }
    }

    private synchronized void invite(Offer offer) {
        Map<Delivery, List<Content>> messages = renderAll(offer.endToEnd());
        if (terminal.isStopping()) {
            end(Terminal.closed());
        } else if (offer.service().isOneShot() && unsettled.isEmpty()) {
            end(new McdataException("nothing is left to send"));
        } else if (!ended.isDone()) {
            Leg leg = new Leg(terminal, terminal.preEstablishment.borrow(offer.service()));
            leg.invite(carryOn(leg, offer.endToEnd()), offer);
            messages.forEach(leg::send);
        }
    }

    /** Goes on in a leg that we are invited to. False if it is ending. */
    synchronized boolean accept(Supplier<Leg> newLeg, EndToEnd endToEnd, BiConsumer<Leg, Leg.Role> answer) {
        if (leaving || ended.isDone()) {
            return false;
        }
        callOff.run();
        if (carrier != null) {
            carrier.leg().supersede();
        }
        Leg leg = newLeg.get();
        answer.accept(leg, carryOn(leg, endToEnd));
        renderAll(endToEnd).forEach(leg::send);
        return true;
    }

    private Map<Delivery, List<Content>> renderAll(EndToEnd endToEnd) {
        if (ready.isDone() && peer.isGroup()) {
            unsettled.values().forEach(message -> message.delivery().markResent());
        }
        Map<Delivery, List<Content>> messages = new LinkedHashMap<>();
        unsettled.values().forEach(message -> messages.put(message.delivery(), render(message, endToEnd)));
        return messages;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Neither future can fail.
    private Leg.Role carryOn(Leg leg, EndToEnd endToEnd) {
        carrier = new Carrier(leg, endToEnd);
        leg.bound().thenRun(() -> ready.complete(true));
        leg.ended().thenAcceptAsync(cause -> legEnded(leg, cause), terminal.threads::work);
        return roles.apply(leg, endToEnd);
    }

    private synchronized void legEnded(Leg leg, McdataException cause) {
        if (carrier == null || carrier.leg() != leg) {
            return;
        }
        carrier = null;
        if (leg.bound().isDone()) {
            deadline = null;
        }
        if (leaving) {
            end(cause);
        } else if (cause.isInterruption()) {
            interrupted(cause);
        } else if (!leg.bound().isDone()
                && successor instanceof Successor.Offered offered
                && offered.offers().adaptsTo(cause)) {
            offerAfter(Duration.ZERO, offered.offers());
        } else if (deadline != null && cause.status() == NOT_REGISTERED) {
            // The recipient may have lost its registration with the node, and be about to renew it.
            interrupted(cause);
        } else {
            end(cause);
        }
    }

    private synchronized void interrupted(McdataException cause) {
        if (ended.isDone()) {
            return;
        }
        unsettled.values().forEach(message -> message.delivery().interrupted(cause, peer.isGroup()));
        if (deadline == null) {
            deadline = System.nanoTime() + terminal.options.resumptionTime.toNanos();
            pause = Duration.ZERO;
        }
        Duration left = Duration.ofNanos(deadline - System.nanoTime());
        if (left.compareTo(pause) <= 0 || successor.equals(new Successor.Awaited(false))) {
            end(cause);
        } else if (successor instanceof Successor.Offered offered) {
            offerAfter(pause, offered.offers());
            pause = Collections.min(List.of(pause.multipliedBy(2).plus(FIRST_PAUSE), LONGEST_PAUSE));
        } else {
            callOff = terminal.threads.after(left, () -> terminal.threads.work(() -> endUnlessCarried(cause)));
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // It cannot fail.
    private void offerAfter(Duration delay, Offer.Source offers) {
        Duration patience = deadline == null
                ? terminal.options.resumptionTime
                : Duration.ofNanos(deadline - System.nanoTime()).minus(delay);
        callOff = terminal.threads.after(
                delay,
                () -> terminal.sip
                        .prepareRetry(patience)
                        .thenAcceptAsync(
                                failure -> failure.map(McdataException::of)
                                        .ifPresentOrElse(this::unserved, () -> offer(offers)),
                                terminal.threads::work));
    }

    /** No node serves us. If all are restarting, the group will be only those who have affiliated again by then. */
    private synchronized void unserved(McdataException cause) {
        if (peer.isGroup()) {
            unsettled.values().forEach(message -> message.delivery().doubtRecipients());
        }
        interrupted(cause);
    }

    /** Ends it from our side. */
    synchronized void leave(McdataException why, boolean succeeded) {
        leaving = true;
        if (carrier == null) {
            end(why);
        } else {
            carrier.leg().leave(why, succeeded);
        }
    }

    private synchronized void endUnlessCarried(McdataException cause) {
        if (carrier == null) {
            end(cause);
        }
    }

    private synchronized void end(McdataException cause) {
        callOff.run();
        terminal.communications.remove(this);
        ended.complete(cause);
        unsettled.values().forEach(message -> message.delivery().finish(cause));
        ready.completeExceptionally(cause);
    }
}
