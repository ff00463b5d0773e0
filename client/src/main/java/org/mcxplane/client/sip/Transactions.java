package org.mcxplane.client.sip;

import java.io.IOException;
import java.net.Socket;
import java.text.ParseException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import javax.sip.ClientTransaction;
import javax.sip.Dialog;
import javax.sip.SipException;
import javax.sip.message.Request;
import javax.sip.message.Response;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Our requests until their final responses, and the turn from a server that fails. It belongs to the signalling thread. */
final class Transactions {
    private static final Logger LOG = LoggerFactory.getLogger(Transactions.class);

    /** What came on a connection just before it closed is still on its way through the stack. */
    private static final Duration LAST_WORDS = Duration.ofMillis(100);

    /** Makes a request, anew for each server that it is tried on. */
    interface Source {
        Request create() throws ParseException;
    }

    /** A request of ours without a final response. */
    private record Pending(Server server, @Nullable Socket connection, Exchange exchange) {}

    private final Stack stack;
    private final Servers servers;
    private final Stack.Requests requests;
    private final Map<ClientTransaction, Pending> pending = new HashMap<>();

    Transactions(Stack stack, Servers servers, Stack.Requests requests) {
        this.stack = stack;
        this.servers = servers;
        this.requests = requests;
    }

    /** Sends a request that any node can take, and tries the next if one fails or answers 503 (RFC 3263 4.3). */
    void sendToAny(Source source, Exchange exchange) {
        sendToAny(source, exchange, servers.all.size() - 1);
    }

    private void sendToAny(Source source, Exchange exchange, int others) {
        Consumer<SipFailure> failed = failure -> {
            // One try more, since the first may only have found that its connection had died.
            if (failure.interrupted() && (others > 0 || (others == 0 && failure.status() == 0))) {
                sendToAny(source, exchange, others - 1);
            } else {
                exchange.failed().accept(failure);
            }
        };
        Exchange.Responded responded = response -> {
            if (response.getStatusCode() == Response.SERVICE_UNAVAILABLE) {
                failed.accept(SipFailure.of(response));
            } else {
                exchange.responded().with(response);
            }
        };
        stack.attempt(() -> send(source.create(), null, new Exchange(responded, failed)), failed);
    }

    /** Sends a request, in the dialog if one is given. */
    ClientTransaction send(Request request, @Nullable Dialog dialog, Exchange exchange) throws SipException {
        Server server = servers.of(request);
        if (server != servers.current() && server.isSuspected() && servers.hasOtherThan(server)) {
            // Connecting to it would hold up this thread, and with it what goes to the others.
            throw new Stack.NotSent(server + " is out of reach");
        }
        ClientTransaction transaction = stack.newTransaction(request);
        try {
            if (dialog == null) {
                transaction.sendRequest();
            } else {
                dialog.sendRequest(transaction);
            }
        } catch (SipException e) {
            if (!(e.getCause() instanceof IOException cause)) {
                throw e;
            }
            String unreachable = stack.unreachable(server.toString(), cause);
            giveUp(server, SipFailure.interruption(unreachable));
            throw new Stack.NotSent(unreachable);
        }
        pending.put(transaction, new Pending(server, server.connection, exchange));
        return transaction;
    }

    boolean awaitsResponseFrom(Server server) {
        return pending.values().stream().anyMatch(request -> request.server() == server);
    }

    /** Turns from a server that is dead, for all that we know. */
    void giveUp(Server server, SipFailure cause) {
        server.suspect();
        servers.passOver(server);
        Socket connection = server.connection;
        server.connection = null;
        if (connection != null) {
            try {
                connection.close();
            } catch (IOException e) {
                LOG.debug("The connection to {} did not close", server, e);
            }
        }
        stack.run(() -> lost(server, connection, cause), Stack::log);
    }

    /** From any thread. */
    @SuppressWarnings("FutureReturnValueIgnored") // It is never called off.
    void closed(Server server, Socket connection) {
        if (connection == server.connection) {
            stack.after(
                    LAST_WORDS,
                    () -> lost(server, connection, SipFailure.interruption(server + " closed the connection")));
        }
    }

    private void lost(Server server, @Nullable Socket connection, SipFailure cause) {
        requests.lost(server, cause);
        Map.copyOf(pending).forEach((transaction, request) -> {
            if (request.server() == server && request.connection() == connection) {
                pending.remove(transaction);
                request.exchange().failed().accept(cause);
            }
        });
        stack.pauses.clear(server);
    }

    void responded(@Nullable ClientTransaction transaction, Response response) {
        Pending request =
                response.getStatusCode() < Response.OK ? pending.get(transaction) : pending.remove(transaction);
        if (request != null) {
            request.server().heard();
            if (response.getStatusCode() == Response.SERVICE_UNAVAILABLE) {
                stack.pauses.note(request.server(), response);
                servers.passOver(request.server());
            }
            stack.attempt(
                    () -> request.exchange().responded().with(response),
                    request.exchange().failed());
        }
    }

    void timedOut(@Nullable ClientTransaction transaction) {
        Pending request = pending.remove(transaction);
        if (request != null) {
            String cause = request.server() + " did not answer";
            request.exchange().failed().accept(new SipFailure(cause, Response.REQUEST_TIMEOUT, Optional.empty(), true));
        }
    }

    /** For an INVITE that its call no longer waits for. */
    void forget(ClientTransaction transaction) {
        pending.remove(transaction);
    }
}
