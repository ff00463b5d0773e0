package org.mcxplane.client.sip;

import gov.nist.core.net.NetworkLayer;
import gov.nist.javax.sip.RequestEventExt;
import gov.nist.javax.sip.SipProviderImpl;
import gov.nist.javax.sip.SipStackImpl;
import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.stack.HopImpl;
import io.netty.util.NetUtil;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.text.ParseException;
import java.time.Duration;
import java.util.Optional;
import java.util.Properties;
import java.util.TooManyListenersException;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import javax.net.ssl.SSLException;
import javax.sip.ClientTransaction;
import javax.sip.Dialog;
import javax.sip.DialogTerminatedEvent;
import javax.sip.IOExceptionEvent;
import javax.sip.InvalidArgumentException;
import javax.sip.ListeningPoint;
import javax.sip.RequestEvent;
import javax.sip.ResponseEvent;
import javax.sip.ServerTransaction;
import javax.sip.SipException;
import javax.sip.SipListener;
import javax.sip.TimeoutEvent;
import javax.sip.TransactionTerminatedEvent;
import javax.sip.address.Hop;
import javax.sip.header.RouteHeader;
import javax.sip.message.Request;
import javax.sip.message.Response;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One JAIN-SIP stack that talks to our servers, and the signalling thread to which it hands every event. */
final class Stack implements SipListener {
    private static final Logger LOG = LoggerFactory.getLogger(Stack.class);
    private static final int BIND_TRIES = 10;
    private static final int MAX_MESSAGE_OCTETS = 512 << 10;

    /** Work on the signalling thread. */
    interface Step {
        void run() throws SipException, ParseException, InvalidArgumentException;
    }

    /** Takes the servers' requests, and the news of them. */
    interface Requests {
        void request(ServerTransaction transaction, @Nullable Dialog dialog, Server from)
                throws SipException, ParseException, InvalidArgumentException;

        void acknowledged(Request ack);

        /** It cannot be reached, is silent, or has closed our connection. */
        void lost(Server server, SipFailure cause);
    }

    /** A request that has not left. */
    static final class NotSent extends SipException {
        private static final long serialVersionUID = 1;

        NotSent(String cause) {
            super(cause);
        }
    }

    final Servers servers;
    final Pauses pauses;
    final Transactions transactions;
    private final String transport;
    private final InetAddress local;
    private final SipStackImpl stack;
    private final SipProviderImpl provider;
    private final Requests requests;
    private final ScheduledThreadPoolExecutor thread = new ScheduledThreadPoolExecutor(
            1, new DefaultThreadFactory("mcx-sip", true), new ThreadPoolExecutor.DiscardPolicy());

    Stack(Servers servers, Optional<SipTls> tls, Requests requests) throws IOException {
        this.servers = servers;
        this.requests = requests;
        pauses = new Pauses(this, servers);
        transactions = new Transactions(this, servers, requests);
        transport = tls.isPresent() ? ListeningPoint.TLS : ListeningPoint.TCP;
        local = servers.localAddress();
        thread.setRemoveOnCancelPolicy(true);
        try {
            Properties properties = properties();
            tls.ifPresent(secure -> secure.configure(properties));
            SipSockets sockets = new SipSockets(servers, tls, transactions::closed);
            stack = new SipStackImpl(properties) {
                @Override
                public NetworkLayer getNetworkLayer() {
                    return sockets;
                }

                @Override
                public Hop getNextHop(SIPRequest request) throws SipException {
                    if (request.getHeader(RouteHeader.NAME) != null) {
                        return super.getNextHop(request);
                    }
                    InetSocketAddress to = servers.of(request).address;
                    return new HopImpl(NetUtil.toAddressString(to.getAddress()), to.getPort(), transport);
                }

                /** Its finalizer stops it once more, which would hold up the JVM's other finalizers for a second. */
                @Override
                public void stopStack() {
                    if (isAlive()) {
                        super.stopStack();
                    }
                }
            };
            provider = (SipProviderImpl) stack.createSipProvider(listen());
            provider.addSipListener(this);
        } catch (SipException | InvalidArgumentException | TooManyListenersException e) {
            throw new IOException("cannot listen for SIP on " + local.getHostAddress() + ": " + e.getMessage(), e);
        }
    }

    private static Properties properties() {
        Properties properties = new Properties();
        properties.setProperty("javax.sip.STACK_NAME", "mcx");
        properties.setProperty("gov.nist.javax.sip.STACK_LOGGER", StackLog.class.getName());
        properties.setProperty("gov.nist.javax.sip.MAX_MESSAGE_SIZE", String.valueOf(MAX_MESSAGE_OCTETS));
        // The one NOTIFY of a fetch may come before or after its dialog.
        properties.setProperty("gov.nist.javax.sip.DELIVER_UNSOLICITED_NOTIFY", "true");
        properties.setProperty("gov.nist.javax.sip.CONGESTION_CONTROL_TIMEOUT", "0");
        return properties;
    }

    /** JAIN-SIP takes no port 0, so another program may get the free port first. */
    private ListeningPoint listen() throws IOException, SipException, InvalidArgumentException {
        for (int tries = 1; ; tries++) {
            int port;
            try (ServerSocket free = new ServerSocket(0, 1, local)) {
                port = free.getLocalPort();
            }
            try {
                return stack.createListeningPoint(local.getHostAddress(), port, transport);
            } catch (InvalidArgumentException taken) {
                if (tries == BIND_TRIES) {
                    throw taken;
                }
            }
        }
    }

    InetAddress localAddress() {
        return local;
    }

    /** TCP or TLS. */
    String transport() {
        return transport;
    }

    /** Our host and port, as a URI has them. */
    String sentBy() {
        return NetUtil.toSocketAddressString(
                NetUtil.toAddressString(local),
                provider.getListeningPoint(transport).getPort());
    }

    void run(Step step, Consumer<SipFailure> failed) {
        thread.execute(() -> attempt(step, failed));
    }

    Future<?> after(Duration delay, Runnable task) {
        return thread.schedule(() -> attempt(task::run, Stack::log), delay.toMillis(), TimeUnit.MILLISECONDS);
    }

    void attempt(Step step, Consumer<SipFailure> failed) {
        try {
            step.run();
        } catch (NotSent e) {
            failed.accept(SipFailure.interruption(String.valueOf(e.getMessage())));
        } catch (SipException | ParseException | InvalidArgumentException | RuntimeException e) {
            LOG.debug("A SIP step failed", e);
            failed.accept(
                    e.getCause() instanceof IOException cause
                            ? SipFailure.interruption(unreachable("the server", cause))
                            : SipFailure.of("SIP failed: " + e));
        }
    }

    static void log(SipFailure failure) {
        LOG.warn("{}", failure.cause());
    }

    String unreachable(String server, IOException cause) {
        return "cannot reach " + server + " over " + transport
                + (cause instanceof SSLException ? ": " + cause.getMessage() : "");
    }

    ClientTransaction newTransaction(Request request) throws SipException {
        return provider.getNewClientTransaction(request);
    }

    @Override
    public void processRequest(RequestEvent event) {
        Request request = event.getRequest();
        Optional<Server> from = Optional.ofNullable(
                        NetUtil.createInetAddressFromIpAddressString(((RequestEventExt) event).getRemoteIpAddress()))
                .filter(servers::trusts)
                .map(peer -> servers.senderOf(request, peer));
        from.ifPresent(Server::heard);
        if (request.getMethod().equals(Request.ACK)) {
            if (from.isPresent()) {
                run(() -> requests.acknowledged(request), Stack::log);
            }
            return;
        }
        attempt(
                () -> {
                    // The stack forgets a request whose transaction is not made within this call.
                    ServerTransaction transaction = event.getServerTransaction() != null
                            ? event.getServerTransaction()
                            : provider.getNewServerTransaction(request);
                    if (from.isPresent()) {
                        run(() -> requests.request(transaction, event.getDialog(), from.get()), Stack::log);
                    } else {
                        transaction.sendResponse(Messages.response(Response.FORBIDDEN, request));
                    }
                },
                Stack::log);
    }

    @Override
    public void processResponse(ResponseEvent event) {
        run(() -> transactions.responded(event.getClientTransaction(), event.getResponse()), Stack::log);
    }

    @Override
    public void processTimeout(TimeoutEvent event) {
        run(() -> transactions.timedOut(event.getClientTransaction()), Stack::log);
    }

    @Override
    public void processTransactionTerminated(TransactionTerminatedEvent event) {
        // An INVITE is left to its call: its transaction may be reported as ended before its 2xx is.
        ClientTransaction transaction = event.getClientTransaction();
        if (transaction != null && !transaction.getRequest().getMethod().equals(Request.INVITE)) {
            run(() -> transactions.timedOut(transaction), Stack::log);
        }
    }

    @Override
    public void processIOException(IOExceptionEvent event) {
        LOG.debug("The SIP connection to {}:{} failed", event.getHost(), event.getPort());
    }

    @Override
    public void processDialogTerminated(DialogTerminatedEvent event) {
        // Each call ends by its own requests and timers.
    }

    void close() {
        thread.shutdownNow();
        // The stack sleeps for a second as it stops, unless interrupted.
        boolean interrupted = Thread.interrupted();
        Thread.currentThread().interrupt();
        stack.stop();
        Thread.interrupted();
        stack.getReinviteExecutor().shutdownNow();
        // Its event thread, which would keep the JVM alive, sees the stop only when an event wakes it.
        provider.handleEvent(new TransactionTerminatedEvent(provider, (ClientTransaction) null), null);
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
