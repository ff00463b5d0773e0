package org.mcxplane.client.sip;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.InetAddress;
import java.text.ParseException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Stream;
import javax.sip.Dialog;
import javax.sip.InvalidArgumentException;
import javax.sip.ServerTransaction;
import javax.sip.SipException;
import javax.sip.header.ToHeader;
import javax.sip.message.Request;
import javax.sip.message.Response;
import org.jspecify.annotations.Nullable;
import org.mcxplane.protocols.mcdata.MalformedMessageException;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.mcdata.WarningCode;
import org.mcxplane.protocols.mikey.MikeyException;
import org.mcxplane.protocols.sdp.Negotiation;
import org.mcxplane.protocols.sdp.OfferAnswer;
import org.mcxplane.protocols.sip.McdataBodies;
import org.mcxplane.protocols.sip.MimeBody;
import org.mcxplane.protocols.sip.WarningHeader;
import org.mcxplane.protocols.usage.UsageMessage;

/** One user's SIP end: the registration, the calls, and MESSAGE in both directions. */
public final class UserAgent {
    /** What the server starts. */
    public interface Listener {
        /** The call waits until it is accepted or refused. */
        void invited(IncomingCall call, McdataBodies bodies);

        /** Whether the MESSAGE was of any use to us. */
        boolean messaged(McdataBodies bodies);

        /**
         * Empty unless the MESSAGE announces a bearer that we can receive, or brings a key for one. Completes, on any
         * thread, when that is taken.
         *
         * @param function where the reports on it go
         */
        Optional<CompletableFuture<?>> aboutBearers(List<MimeBody> parts, String function)
                throws MalformedMessageException;

        /** The registration could not be refreshed. We keep trying. */
        void registrationFailing(SipFailure cause);
    }

    /** The last messages of a dialog may follow its end by 64 times T1. */
    private static final Duration AFTERMATH = Duration.ofSeconds(32);

    private final Stack stack;
    private final Map<Server, Vigil> vigils = new HashMap<>();
    private final Identity identity;
    private final Affiliation affiliation;
    private final Duration sessionInterval;
    private final Map<String, Call> calls = new ConcurrentHashMap<>();
    private @Nullable Listener listener;
    private @Nullable Registration registration;

    /**
     * Listens on a free port of the address that leads to the server.
     *
     * @param user the public user identity
     * @param service the public service identity
     */
    public UserAgent(Servers servers, Optional<SipTls> tls, String user, String service, Duration sessionInterval)
            throws IOException {
        this.sessionInterval = sessionInterval;
        stack = new Stack(servers, tls, new Router());
        identity = new Identity(user, service, stack.sentBy(), stack.transport());
        affiliation = new Affiliation(stack, identity);
        servers.all.forEach(server -> vigils.put(server, new Vigil(stack, identity, server, () -> awaits(server))));
        stack.run(() -> vigils.values().forEach(Vigil::keep), Stack::log);
    }

    private boolean awaits(Server server) {
        return stack.transactions.awaitsResponseFrom(server)
                || stack.pauses.isAwaited(server)
                || callsOn(server).anyMatch(Call::awaitsServer);
    }

    private Stream<Call> callsOn(Server server) {
        return calls.values().stream().filter(call -> call.server() == server);
    }

    void doubt(Server server) {
        requireNonNull(vigils.get(server)).ask();
    }

    public InetAddress localAddress() {
        return stack.localAddress();
    }

    /**
     * Registers, and stays registered. The result is empty on success.
     *
     * @param receives false to ask that calls go to the user's other clients first
     */
    public CompletableFuture<Optional<SipFailure>> register(Listener newListener, Logon logon, boolean receives) {
        return withRegistration((done, failed) -> {
            listener = newListener;
            registration = new Registration(
                    stack, identity, logon, affiliation.publication, receives, newListener::registrationFailing);
            registration.register(done, failed);
        });
    }

    /** Sends what we log on with again. The result is empty on success. */
    public CompletableFuture<Optional<SipFailure>> logOnAnew() {
        return withRegistration((done, failed) -> requireNonNull(registration).logOnAnew(done, failed));
    }

    /**
     * Waits until some server no longer asks us to keep away, and then registers, if a server has been lost since we
     * last did. The result is empty on success.
     *
     * @param patience the longest wait for a Retry-After
     */
    public CompletableFuture<Optional<SipFailure>> prepareRetry(Duration patience) {
        return withRegistration((done, failed) ->
                stack.pauses.sitOut(patience, () -> requireNonNull(registration).ensure(done, failed), failed));
    }

    /** Runs a retry that has no deadline, when some server no longer asks us to keep away. It must not block. */
    public void retryWhenWelcome(Runnable retry) {
        stack.run(() -> stack.pauses.sitOut(retry), Stack::log);
    }

    private CompletableFuture<Optional<SipFailure>> withRegistration(BiConsumer<Runnable, Consumer<SipFailure>> step) {
        CompletableFuture<Optional<SipFailure>> result = new CompletableFuture<>();
        Consumer<SipFailure> failed = failure -> result.complete(Optional.of(failure));
        stack.run(() -> step.accept(() -> result.complete(Optional.empty()), failed), failed);
        return result;
    }

    public Affiliation affiliation() {
        return affiliation;
    }

    /** Completes when the binding is gone, or cannot be removed. */
    public CompletableFuture<?> unregister() {
        CompletableFuture<Boolean> done = new CompletableFuture<>();
        stack.run(
                () -> {
                    if (registration == null) {
                        done.complete(false);
                    } else {
                        registration.remove(() -> done.complete(true));
                    }
                },
                failure -> done.complete(false));
        return done;
    }

    /** @param bodies all but the SDP */
    public Call invite(Service service, McdataBodies bodies, Negotiation sdp, Call.Listener callListener) {
        return dial(new OutgoingCall(this, new Identity.Series(), service, bodies, sdp), callListener);
    }

    /**
     * Sets up a pre-established session.
     *
     * @param invited takes each communication that the server offers in it, which waits to be accepted or refused
     */
    public PreEstablishedSession preEstablish(
            OfferAnswer sdp, Call.Listener callListener, BiConsumer<CarriedCall, McdataBodies> invited) {
        return dial(new PreEstablishedSession(this, sdp, invited), callListener);
    }

    private <T extends OutgoingCall> T dial(T call, Call.Listener callListener) {
        calls.put(call.callId, call);
        stack.run(
                () -> {
                    call.listen(callListener);
                    call.invite();
                },
                call::abandon);
        return call;
    }

    public void message(Service service, McdataBodies bodies, Runnable accepted, Consumer<SipFailure> failed) {
        Transactions.Source message = () -> {
            Request request = identity.toService(Request.MESSAGE, service, new Identity.Series(), 1);
            Messages.setBodies(request, bodies);
            return request;
        };
        stack.run(() -> stack.transactions.sendToAny(message, Exchange.of(accepted, failed)), failed);
    }

    public void report(String function, UsageMessage report, Runnable accepted, Consumer<SipFailure> failed) {
        Transactions.Source message = () -> {
            Request request = identity.aboutUsage(function, report.usage().type());
            Messages.setBody(request, report.write());
            return request;
        };
        stack.run(() -> stack.transactions.sendToAny(message, Exchange.of(accepted, failed)), failed);
    }

    /** Ends every call that is left, and completes when the server has answered. */
    public CompletableFuture<?> hangUpAll() {
        calls.values().forEach(call -> call.hangUp(false));
        return CompletableFuture.allOf(
                calls.values().stream().map(Call::finished).toArray(CompletableFuture<?>[]::new));
    }

    /** Closes the sockets and stops the threads. */
    public void close() {
        stack.close();
    }

    Stack stack() {
        return stack;
    }

    Identity identity() {
        return identity;
    }

    Duration sessionInterval() {
        return sessionInterval;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // It is never called off.
    void forget(Call call) {
        String callId = call.callId;
        if (calls.remove(callId, call) && stack.servers.areSeveral()) {
            stack.after(AFTERMATH, () -> stack.servers.unpin(callId));
        }
    }

    /** Gives each request to its call or to the listener. */
    private final class Router implements Stack.Requests {
        @Override
        public void acknowledged(Request ack) {
            Call call = calls.get(Messages.callId(ack));
            if (call != null) {
                call.acknowledged(ack);
            }
        }

        @Override
        public void lost(Server server, SipFailure cause) {
            callsOn(server).toList().forEach(call -> call.serverLost(cause));
            if (registration != null) {
                registration.doubt();
            }
        }

        @Override
        public void request(ServerTransaction transaction, @Nullable Dialog dialog, Server from)
                throws SipException, ParseException, InvalidArgumentException {
            Request request = transaction.getRequest();
            Call call = calls.get(Messages.callId(request));
            boolean inDialog = ((ToHeader) request.getHeader(ToHeader.NAME)).getTag() != null;
            switch (request.getMethod()) {
                case Request.CANCEL -> {
                    respond(transaction, Response.OK);
                    if (call instanceof IncomingCall incoming) {
                        incoming.cancelled();
                    }
                }
                case Request.INVITE, Request.UPDATE, Request.BYE -> {
                    if (inDialog && call != null && dialog != null) {
                        call.request(transaction);
                    } else if (!inDialog && request.getMethod().equals(Request.INVITE)) {
                        start(transaction, from);
                    } else {
                        respond(transaction, Response.CALL_OR_TRANSACTION_DOES_NOT_EXIST);
                    }
                }
                case Request.MESSAGE -> start(transaction, from);
                case Request.NOTIFY ->
                    respond(
                            transaction,
                            affiliation.notified(request) ? Response.OK : Response.CALL_OR_TRANSACTION_DOES_NOT_EXIST);
                case Request.OPTIONS -> respond(transaction, Response.OK);
                default -> respond(transaction, Response.METHOD_NOT_ALLOWED);
            }
        }

        private void start(ServerTransaction transaction, Server from)
                throws SipException, ParseException, InvalidArgumentException {
            Request request = transaction.getRequest();
            McdataBodies bodies;
            try {
                bodies = Messages.bodies(request);
                if (listener != null
                        && request.getMethod().equals(Request.MESSAGE)
                        && isAboutBearers(transaction, listener)) {
                    return;
                }
            } catch (MalformedMessageException e) {
                transaction.sendResponse(Messages.refusal(
                        Response.BAD_REQUEST, request, new WarningHeader(String.valueOf(e.getMessage()))));
                return;
            }
            if (listener == null) {
                respond(transaction, Response.TEMPORARILY_UNAVAILABLE);
            } else if (request.getMethod().equals(Request.MESSAGE)) {
                respond(transaction, listener.messaged(bodies) ? Response.OK : Response.UNSUPPORTED_MEDIA_TYPE);
            } else {
                IncomingCall call = new IncomingCall(UserAgent.this, transaction);
                calls.put(call.callId, call);
                call.servedBy(from);
                call.awaitDecision();
                listener.invited(call, bodies);
            }
        }

        /** If so it is answered later, since opening a key takes too long for this thread. */
        @SuppressWarnings("FutureReturnValueIgnored") // The action itself takes the failure.
        private boolean isAboutBearers(ServerTransaction transaction, Listener taker) throws MalformedMessageException {
            Request request = transaction.getRequest();
            Optional<CompletableFuture<?>> taken = taker.aboutBearers(
                    Messages.parts(request),
                    Messages.uri(request, "P-Asserted-Identity").orElse(identity.service()));
            taken.ifPresent(result -> result.whenComplete((any, failure) -> stack.run(
                    () -> {
                        if (failure == null) {
                            respond(transaction, Response.OK);
                        } else if (failure instanceof MikeyException) {
                            WarningCode code = WarningCode.MIKEY_FAILED;
                            transaction.sendResponse(Messages.refusal(code.status(), request, WarningHeader.of(code)));
                        } else {
                            transaction.sendResponse(Messages.refusal(
                                    Response.BAD_REQUEST,
                                    request,
                                    new WarningHeader(String.valueOf(failure.getMessage()))));
                        }
                    },
                    Stack::log)));
            return taken.isPresent();
        }

        private void respond(ServerTransaction transaction, int status)
                throws SipException, ParseException, InvalidArgumentException {
            Response response = Messages.response(status, transaction.getRequest());
            Messages.allow(response);
            transaction.sendResponse(response);
        }
    }
}
