package org.mcxplane.client;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.mcxplane.client.sip.Servers;
import org.mcxplane.client.sip.SipTls;
import org.mcxplane.client.sip.UserAgent;
import org.mcxplane.protocols.mcdata.IdentifiedMessage;
import org.mcxplane.protocols.payload.Hop;
import org.mcxplane.protocols.payload.Replays;
import org.mcxplane.protocols.text.Printable;
import org.mcxplane.protocols.tls.Tls;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The parts that all communications of one client share, from their start to their orderly stop. */
final class Terminal {
    private static final Logger LOG = LoggerFactory.getLogger(Terminal.class);
    private static final int REMEMBERED_MESSAGES = 20_000;
    private static final Duration FINISH_TIME = Duration.ofSeconds(5);
    private static final Duration ANSWER_TIME = Duration.ofSeconds(2);

    final Account account;
    final Options options;
    final KeyRing keys;
    final KeyUpkeep keyUpkeep = new KeyUpkeep(this);
    final Replays replays = new Replays(REMEMBERED_MESSAGES, Optional.empty());

    /** The signalling with our participating function. */
    final Hop hop;

    /** New for each client, so that one that logs off leaves the user's others logged on. */
    final String clientId = "urn:uuid:" + UUID.randomUUID();

    final Threads threads = new Threads();
    final Deliveries deliveries;
    final Servers servers;
    final UserAgent sip;
    final MediaAccess msrp;
    final Optional<Broadcast> broadcast;
    final PreEstablishment preEstablishment = new PreEstablishment(this);
    final Terminating terminating = new Terminating(this);
    final Tunnels tunnels = new Tunnels(this);
    final Set<Leg> legs = ConcurrentHashMap.newKeySet();

    final Set<Communication> communications = ConcurrentHashMap.newKeySet();
    final Duplicates duplicates = new Duplicates();
    final Downloads downloads = new Downloads();

    /** Messages, files and notifications that the server has not yet taken. */
    final Unfinished sending = new Unfinished();

    /** Legs and tunnels that have not ended. */
    final Unfinished communicating = new Unfinished();

    private final AtomicBoolean closing = new AtomicBoolean();
    private volatile boolean stopping;

    Terminal(List<InetSocketAddress> addresses, Account account, Options options)
            throws IOException, InterruptedException {
        this.account = account;
        this.options = options;
        keys = new KeyRing(account.id());

        hop = new Hop(keys.csk(), replays, InstantSource.system());
        deliveries = new Deliveries(options, threads);
        Tls tls = new Tls(options.tlsFiles);
        Optional<SipTls> sipTls = options.sipOverTls
                ? Optional.of(new SipTls(
                        tls,
                        options.serverFingerprints,
                        addresses.stream().map(InetSocketAddress::getHostString).toList()))
                : Optional.empty();
        servers = new Servers(addresses, options.serverSilence);
        sip = new UserAgent(servers, sipTls, account.publicIdentity(), account.service(), options.sessionInterval);
        try {
            msrp = new MediaAccess(this, sip.localAddress(), tls);
        } catch (IOException | InterruptedException | RuntimeException e) {
            sip.close();
            throw e;
        }
        broadcast = Broadcast.of(this, msrp.endpoint.nextLoop());
    }

    /** Starts to follow a message of ours, which waits for reports as given if the client asks for them at all. */
    Delivery newDelivery(IdentifiedMessage message, int parts, Delivery.Patience patience) {
        // A relay answers 200 to what it may yet drop.
        boolean confirming = options.confirming || options.relay.isPresent();
        Delivery delivery =
                new Delivery(message, parts, confirming ? patience : Delivery.Patience.NONE, this, deliveries::tell);
        deliveries.remember(delivery);
        if (isClosing()) {
            delivery.finish(closed());
        }
        return delivery;
    }

    void problem(String cause) {
        String line = Printable.line(cause);
        LOG.warn("{}: {}", account.id(), line);
        threads.handle(() -> options.onProblem.accept(line));
    }

    boolean isClosing() {
        return closing.get();
    }

    /** Whether a closing client has ceased to wait for what it was sending. */
    boolean isStopping() {
        return stopping;
    }

    static McdataException closed() {
        return new McdataException("the client was closed");
    }

    /** The binding goes last, since notifications need it in both directions. */
    synchronized void close() {
        if (closing.getAndSet(true)) {
            return;
        }
        Threads.await(threads.handled(), FINISH_TIME);
        Threads.await(sending.done(), FINISH_TIME);
        stopping = true;
        communications.forEach(communication -> communication.leave(closed(), true));
        legs.forEach(leg -> leg.leave(closed(), true));
        tunnels.leaveAll();
        Threads.await(communicating.done(), ANSWER_TIME);
        preEstablishment.stop();
        Threads.await(sip.hangUpAll(), ANSWER_TIME);
        // An interrupt cuts the other waits short, but a binding that is left has the server call a client that is
        // gone.
        boolean interrupted = Thread.interrupted();
        Threads.await(sip.unregister(), ANSWER_TIME);
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
        legs.forEach(leg -> leg.ended(closed()));
        broadcast.ifPresent(open -> open.reception.close());
        tunnels.close();
        msrp.close();
        sip.close();
        downloads.close();
        threads.close(ANSWER_TIME);
    }
}
