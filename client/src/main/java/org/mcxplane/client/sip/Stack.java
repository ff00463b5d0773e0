package org.mcxplane.client.sip;

import gov.nist.core.net.NetworkLayer;
import gov.nist.javax.sip.RequestEventExt;
import gov.nist.javax.sip.SipProviderImpl;
import gov.nist.javax.sip.SipStackImpl;
import io.netty.util.NetUtil;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.DatagramSocket;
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
import javax.sip.message.Request;
import javax.sip.message.Response;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One JAIN-SIP stack that talks to one server, and the signalling thread to which it hands every event. */
final class Stack implements SipListener {
    private static final Logger LOG = LoggerFactory.getLogger(Stack.class);
    private static final int BIND_TRIES = 10;
    private static final int MAX_MESSAGE_OCTETS = 512 << 10;

    /** Work on the signalling thread. */
    interface Step {
        void run() throws SipException, ParseException, InvalidArgumentException;
    }

    /** Takes the server's requests. */
    interface Requests {
        void request(ServerTransaction transaction, @Nullable Dialog dialog)
                throws SipException, ParseException, InvalidArgumentException;

        void acknowledged(Request ack);
    }

    private final InetSocketAddress server;
    private final String transport;
    private final InetAddress local;
    private final SipStackImpl stack;
    private final SipProviderImpl provider;
    private final Requests requests;
    private final ScheduledThreadPoolExecutor thread = new ScheduledThreadPoolExecutor(
            1, new DefaultThreadFactory("mcx-sip", true), new ThreadPoolExecutor.DiscardPolicy());

    Stack(InetSocketAddress server, Optional<SipTls> tls, Requests requests) throws IOException {
        this.server = server;
        this.requests = requests;
        transport = tls.isPresent() ? ListeningPoint.TLS : ListeningPoint.TCP;
        local = addressTowards(server);
        thread.setRemoveOnCancelPolicy(true);
        try {
            Properties properties = properties(server, transport);
            tls.ifPresent(sockets -> sockets.configure(properties));
            stack = new SipStackImpl(properties) {
                @Override
                public NetworkLayer getNetworkLayer() {
                    return tls.isPresent() ? tls.get() : super.getNetworkLayer();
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

    /** Connecting a datagram socket sends nothing: it only asks the routing table. */
    private static InetAddress addressTowards(InetSocketAddress server) throws IOException {
        try (DatagramSocket probe = new DatagramSocket()) {
            probe.connect(server);
            return InetAddress.getByAddress(probe.getLocalAddress().getAddress());
        }
    }

    private static Properties properties(InetSocketAddress server, String transport) {
        Properties properties = new Properties();
        properties.setProperty("javax.sip.STACK_NAME", "mcx");
        properties.setProperty(
                "javax.sip.OUTBOUND_PROXY", text(server.getAddress(), server.getPort()) + '/' + transport);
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

    private static String text(InetAddress address, int port) {
        return NetUtil.toSocketAddressString(NetUtil.toAddressString(address), port);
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
        return text(local, provider.getListeningPoint(transport).getPort());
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
        } catch (SipException | ParseException | InvalidArgumentException | RuntimeException e) {
            LOG.debug("A SIP step failed", e);
            failed.accept(
                    SipFailure.of(e.getCause() instanceof IOException cause ? unreachable(cause) : "SIP failed: " + e));
        }
    }

    static void log(SipFailure failure) {
        LOG.warn("{}", failure.cause());
    }

    private String unreachable(IOException cause) {
        return "cannot reach the server at " + text(server.getAddress(), server.getPort()) + " over " + transport
                + (cause instanceof SSLException ? ": " + cause.getMessage() : "");
    }

    /** Sends a request, in the dialog if one is given. */
    ClientTransaction send(Request request, @Nullable Dialog dialog, Exchange exchange) throws SipException {
        ClientTransaction transaction = provider.getNewClientTransaction(request);
        transaction.setApplicationData(exchange);
        if (dialog == null) {
            transaction.sendRequest();
        } else {
            dialog.sendRequest(transaction);
        }
        return transaction;
    }

    @Override
    public void processRequest(RequestEvent event) {
        Request request = event.getRequest();
        boolean trusted = isServer(((RequestEventExt) event).getRemoteIpAddress());
        if (request.getMethod().equals(Request.ACK)) {
            if (trusted) {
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
                    if (trusted) {
                        run(() -> requests.request(transaction, event.getDialog()), Stack::log);
                    } else {
                        transaction.sendResponse(Messages.response(Response.FORBIDDEN, request));
                    }
                },
                Stack::log);
    }

    private boolean isServer(String address) {
        InetAddress peer = NetUtil.createInetAddressFromIpAddressString(address);
        return peer != null && (peer.equals(server.getAddress()) || peer.isLoopbackAddress());
    }

    @Override
    public void processResponse(ResponseEvent event) {
        ClientTransaction transaction = event.getClientTransaction();
        if (transaction != null && transaction.getApplicationData() instanceof Exchange exchange) {
            if (event.getResponse().getStatusCode() >= Response.OK) {
                transaction.setApplicationData(null);
            }
            run(() -> exchange.responded().with(event.getResponse()), exchange.failed());
        }
    }

    @Override
    public void processTimeout(TimeoutEvent event) {
        giveUp(event.getClientTransaction());
    }

    @Override
    public void processTransactionTerminated(TransactionTerminatedEvent event) {
        // An INVITE is left to its call: its transaction may be reported as ended before its 2xx is.
        ClientTransaction transaction = event.getClientTransaction();
        if (transaction != null && !transaction.getRequest().getMethod().equals(Request.INVITE)) {
            giveUp(transaction);
        }
    }

    private void giveUp(@Nullable ClientTransaction transaction) {
        if (transaction != null && transaction.getApplicationData() instanceof Exchange exchange) {
            transaction.setApplicationData(null);
            SipFailure silence = new SipFailure(
                    "the server at " + text(server.getAddress(), server.getPort()) + " did not answer",
                    Response.REQUEST_TIMEOUT,
                    Optional.empty());
            run(() -> exchange.failed().accept(silence), Stack::log);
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
