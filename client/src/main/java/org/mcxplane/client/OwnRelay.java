package org.mcxplane.client;

import static java.util.Objects.requireNonNullElse;

import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.ExecutionException;
import org.mcxplane.protocols.msrp.MsrpEndpoint;
import org.mcxplane.protocols.msrp.MsrpUri;
import org.mcxplane.protocols.msrp.RelayLink;

/** The client's standing with its MSRP relay (RFC 4976), which it regains whenever it is lost. Thread-safe. */
final class OwnRelay {
    private static final Duration RETRY = Duration.ofSeconds(2);

    /** Kamailio drops frames over about 14 kB. */
    private static final int CHUNK_OCTETS = 8 << 10;

    /** As the application gave it. */
    record Login(MsrpUri relay, String user, String password) {
        @Override
        public String toString() {
            return user + " at " + relay;
        }
    }

    private final Terminal terminal;
    private final MsrpEndpoint endpoint;
    private final Login login;
    private volatile RelayLink link;

    /** Waits until the relay has given us a path. */
    OwnRelay(Terminal terminal, MsrpEndpoint endpoint, Login login) throws McdataException, InterruptedException {
        this.terminal = terminal;
        this.endpoint = endpoint;
        this.login = login;
        link = open();
        watch(link);
    }

    /** While it is lost, the former one: sessions then fail on it, and their senders are told. */
    RelayLink link() {
        return link;
    }

    private RelayLink open() throws McdataException, InterruptedException {
        MsrpUri relay = login.relay();
        InetSocketAddress address = new InetSocketAddress(relay.host(), relay.port());
        if (address.isUnresolved()) {
            throw new McdataException("cannot find the address of the MSRP relay " + relay.host());
        }
        try {
            return RelayLink.open(
                            endpoint,
                            new RelayLink.Account(relay, address, login.user(), login.password(), CHUNK_OCTETS))
                    .get();
        } catch (ExecutionException e) {
            throw new McdataException(
                    String.valueOf(requireNonNullElse(e.getCause(), e).getMessage()));
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // It never fails.
    private void watch(RelayLink open) {
        open.lost().thenAccept(cause -> {
            if (!terminal.isClosing()) {
                terminal.problem(cause + "; trying again");
                retryLater();
            }
        });
    }

    private void retryLater() {
        terminal.threads.after(RETRY, () -> terminal.threads.work(this::retry));
    }

    private void retry() {
        try {
            if (!terminal.isClosing()) {
                link = open();
                watch(link);
            }
        } catch (McdataException stillAway) {
            retryLater();
        } catch (InterruptedException closing) {
            Thread.currentThread().interrupt();
        }
    }
}
