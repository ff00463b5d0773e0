package org.mcxplane.client.sip;

import java.io.IOException;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import javax.sip.address.SipURI;
import javax.sip.header.ContactHeader;
import javax.sip.header.MinExpiresHeader;
import javax.sip.message.Request;
import javax.sip.message.Response;
import org.mcxplane.protocols.logon.ServiceSettings;
import org.mcxplane.protocols.sip.MimeBody;
import org.mcxplane.protocols.sip.Multipart;

/**
 * Our binding at the registrar (RFC 3261 10.2): made, refreshed at half its life, and removed. An IMS core's 200 says
 * nothing of MCData, so behind one we ask for service authorisation too (TS 24.282 7.2.2).
 */
final class Registration {
    /** Short, so that a restarted server soon knows us again, and a dead client is soon forgotten. */
    private static final int WANTED_SECONDS = 120;

    private static final Duration RETRY = Duration.ofSeconds(5);

    /** Keeps a server that closes each connection at once from being flooded. */
    private static final Duration PAUSE_AFTER_LOSS = Duration.ofMillis(250);

    /** How long the removal waits for the answer to an earlier REGISTER. A closing client waits twice that in all. */
    private static final Duration CROSSING_TIME = Duration.ofSeconds(1);

    private final Stack stack;
    private final Identity identity;
    private final Logon logon;
    private final Publication authorisation;
    private final Publication affiliation;
    private final boolean receives;
    private final Consumer<SipFailure> lapsed;
    private final Identity.Series series = new Identity.Series();
    private long sequence;
    private int seconds = WANTED_SECONDS;
    private boolean bound;
    private boolean throughCore;
    private boolean failing;
    private boolean removed;
    private boolean doubted;

    /** The refresh that is under way, or else the last. Its result is empty on success. */
    private CompletableFuture<Optional<SipFailure>> refreshing = CompletableFuture.completedFuture(Optional.empty());

    /** Completes when each REGISTER so far has had its outcome. */
    private CompletableFuture<?> answered = CompletableFuture.completedFuture(null);

    private Future<?> refresh = CompletableFuture.completedFuture(null);

    /** @param lapsed told once each time that refreshing starts to fail */
    Registration(
            Stack stack,
            Identity identity,
            Logon logon,
            Publication affiliation,
            boolean receives,
            Consumer<SipFailure> lapsed) {
        this.logon = logon;
        this.affiliation = affiliation;
        authorisation = new Publication(stack, identity, ServiceSettings.EVENT);
        this.receives = receives;
        this.stack = stack;
        this.identity = identity;
        this.lapsed = lapsed;
    }

    void register(Runnable done, Consumer<SipFailure> failed) {
        CompletableFuture<Boolean> over = new CompletableFuture<>();
        answered = CompletableFuture.allOf(answered, over);
        Exchange.Responded responded = response -> {
            responded(response, done, failed);
            if (response.getStatusCode() >= Response.OK) {
                over.complete(true);
            }
        };
        send(seconds, new Exchange(responded, failed.andThen(failure -> over.complete(true))));
    }

    private void responded(Response response, Runnable done, Consumer<SipFailure> failed) {
        if (Messages.isSuccess(response)) {
            bound = true;
            throughCore = response.getHeader("Service-Route") != null;
            Runnable served = () -> {
                failing = false;
                refreshAfter(Duration.ofMillis(Math.max(1, granted(response)) * 500L));
                done.run();
            };
            SipFailure.ofIgnoredCsk(response)
                    .ifPresentOrElse(failed, () -> authorise(() -> affiliation.refresh(served, failed), failed));
        } else if (response.getHeader(MinExpiresHeader.NAME) instanceof MinExpiresHeader least
                && least.getExpires() > seconds) {
            seconds = least.getExpires();
            register(done, failed);
        } else if (response.getStatusCode() >= Response.OK) {
            failed.accept(SipFailure.of(response));
        }
    }

    private void authorise(Runnable done, Consumer<SipFailure> failed) {
        if (removed || !throughCore || authorisation.exists()) {
            authorisation.refresh(done, failed);
        } else {
            publish(done, failed);
        }
    }

    private void publish(Runnable done, Consumer<SipFailure> failed) {
        authorisation.publish(
                () -> Stream.concat(logon.parts(true).stream(), Stream.of(ServiceSettings.of(logon.clientId())))
                        .toList(),
                done,
                failed);
    }

    /** Sends what we log on with again now, as for a new CSK. */
    void logOnAnew(Runnable done, Consumer<SipFailure> failed) {
        if (removed) {
            failed.accept(SipFailure.of("the client has logged off"));
        } else if (throughCore) {
            publish(done, failed);
        } else {
            register(done, failed);
        }
    }

    private int granted(Response response) {
        for (Iterator<?> contacts = response.getHeaders(ContactHeader.NAME); contacts.hasNext(); ) {
            if (contacts.next() instanceof ContactHeader contact
                    && contact.getAddress().getURI() instanceof SipURI uri
                    && identity.sentBy().equals(uri.getHost() + ':' + uri.getPort())
                    && contact.getExpires() > 0) {
                return contact.getExpires();
            }
        }
        return response.getExpires() == null ? seconds : response.getExpires().getExpires();
    }

    private void refreshAfter(Duration delay) {
        after(delay, this::refresh);
    }

    /** In place of the refresh that was due. */
    private void after(Duration delay, Runnable step) {
        refresh.cancel(false);
        if (!removed) {
            refresh = stack.after(delay, step);
        }
    }

    private void refresh() {
        if (refreshing.isDone()) {
            CompletableFuture<Optional<SipFailure>> result = new CompletableFuture<>();
            refreshing = result;
            doubted = false;
            register(() -> result.complete(Optional.empty()), failure -> {
                refreshFailed(failure);
                result.complete(Optional.of(failure));
            });
        }
    }

    /** A server is lost. It may have taken our binding with it, or the only connection by which we are reached. */
    void doubt() {
        if (bound && !failing && !doubted && refreshing.isDone()) {
            doubted = true;
            refreshAfter(PAUSE_AFTER_LOSS);
        }
    }

    /** Goes on when there is no reason to doubt the binding. */
    @SuppressWarnings("FutureReturnValueIgnored") // It cannot fail.
    void ensure(Runnable done, Consumer<SipFailure> failed) {
        if ((doubted || failing) && !removed) {
            refresh();
        }
        refreshing.thenAccept(failure -> failure.ifPresentOrElse(failed, done));
    }

    private void refreshFailed(SipFailure failure) {
        if (!failing && !removed) {
            lapsed.accept(failure);
        }
        failing = true;
        if (failure.status() == Response.SERVICE_UNAVAILABLE) {
            after(RETRY, () -> stack.pauses.sitOut(this::refreshIfFailing));
        } else {
            refreshAfter(RETRY);
        }
    }

    private void refreshIfFailing() {
        if (failing && !removed) {
            refresh();
        }
    }

    /** A REGISTER that the removal overtook would bind us again, so that is answered first (RFC 3261 10.2). */
    @SuppressWarnings("FutureReturnValueIgnored") // It cannot fail.
    void remove(Runnable done) {
        removed = true;
        refresh.cancel(false);
        answered.thenApply(any -> true)
                .completeOnTimeout(false, CROSSING_TIME.toMillis(), TimeUnit.MILLISECONDS)
                .thenRun(() -> stack.run(() -> logOff(done), failure -> done.run()));
    }

    private void logOff(Runnable done) {
        if (bound) {
            authorisation.remove(() -> send(0, Exchange.of(done, failure -> done.run())));
        } else {
            done.run();
        }
    }

    private void send(int expires, Exchange exchange) {
        List<MimeBody> parts;
        try {
            // Behind a core, a token in the last REGISTER would log us on again.
            parts = removed && throughCore ? List.of() : logon.parts(!removed);
        } catch (IOException e) {
            exchange.failed().accept(SipFailure.of(String.valueOf(e.getMessage())));
            return;
        }
        stack.transactions.sendToAny(
                () -> {
                    Request request = identity.register(series, ++sequence, receives);
                    Messages.add(request, "Expires", String.valueOf(removed ? 0 : expires));
                    if (parts.size() > 1
                            || (!parts.isEmpty() && logon.tokenFile().isPresent())) {
                        Messages.setBody(request, Multipart.join(parts));
                    }
                    return request;
                },
                exchange);
    }
}
