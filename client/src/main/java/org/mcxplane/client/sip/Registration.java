package org.mcxplane.client.sip;

import java.time.Duration;
import java.util.Iterator;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import javax.sip.address.SipURI;
import javax.sip.header.ContactHeader;
import javax.sip.header.MinExpiresHeader;
import javax.sip.message.Request;
import javax.sip.message.Response;

/** Our binding at the registrar (RFC 3261 10.2): made, refreshed at half its life, and removed. */
final class Registration {
    /** Short, so that a restarted server soon knows us again, and a dead client is soon forgotten. */
    private static final int WANTED_SECONDS = 120;

    private static final Duration RETRY = Duration.ofSeconds(5);

    private final Stack stack;
    private final Identity identity;
    private final boolean receives;
    private final Consumer<SipFailure> lapsed;
    private final Identity.Series series = new Identity.Series();
    private long sequence;
    private int seconds = WANTED_SECONDS;
    private boolean failing;
    private boolean removed;
    private Future<?> refresh = CompletableFuture.completedFuture(null);

    /** @param lapsed told once each time that refreshing starts to fail */
    Registration(Stack stack, Identity identity, boolean receives, Consumer<SipFailure> lapsed) {
        this.receives = receives;
        this.stack = stack;
        this.identity = identity;
        this.lapsed = lapsed;
    }

    void register(Runnable done, Consumer<SipFailure> failed) {
        send(seconds, new Exchange(response -> responded(response, done, failed), failed));
    }

    private void responded(Response response, Runnable done, Consumer<SipFailure> failed) {
        if (Messages.isSuccess(response)) {
            failing = false;
            refreshAfter(Duration.ofMillis(Math.max(1, granted(response)) * 500L));
            done.run();
        } else if (response.getHeader(MinExpiresHeader.NAME) instanceof MinExpiresHeader least
                && least.getExpires() > seconds) {
            seconds = least.getExpires();
            register(done, failed);
        } else if (response.getStatusCode() >= Response.OK) {
            failed.accept(SipFailure.of(response));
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
        if (!removed) {
            refresh = stack.after(delay, () -> register(() -> {}, this::refreshFailed));
        }
    }

    private void refreshFailed(SipFailure failure) {
        if (!failing && !removed) {
            lapsed.accept(failure);
        }
        failing = true;
        refreshAfter(RETRY);
    }

    void remove(Runnable done) {
        removed = true;
        refresh.cancel(false);
        send(0, Exchange.of(done, failure -> done.run()));
    }

    private void send(int expires, Exchange exchange) {
        stack.attempt(
                () -> {
                    Request request = identity.register(series, ++sequence, receives);
                    Messages.add(request, "Expires", String.valueOf(expires));
                    stack.send(request, null, exchange);
                },
                exchange.failed());
    }
}
