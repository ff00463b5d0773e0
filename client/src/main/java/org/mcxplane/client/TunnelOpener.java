package org.mcxplane.client;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.function.BiFunction;
import javax.sip.message.Response;
import org.jspecify.annotations.Nullable;
import org.mcxplane.client.sip.Call;
import org.mcxplane.client.sip.SipFailure;
import org.mcxplane.protocols.gre.TunnelCounter;
import org.mcxplane.protocols.mcdata.WarningCode;
import org.mcxplane.protocols.sdp.Negotiation;
import org.mcxplane.protocols.sdp.TunnelOfferAnswer;
import org.mcxplane.protocols.sip.WarningHeader;

/**
 * The dialogs of a tunnel that this client has opened. When one is lost with its node, a new offer replaces it. The old
 * port carries on meanwhile, since another node may have adopted its relay.
 */
final class TunnelOpener {
    private static final Duration PAUSE = Duration.ofSeconds(1);

    private final Terminal terminal;
    private final Tunnel tunnel;
    private final BiFunction<Negotiation, Call.Listener, Call> invitations;
    private @Nullable Dialog current;
    private @Nullable Dialog offered;

    /** Null unless new offers are being made. */
    private @Nullable Long deadline;

    TunnelOpener(Terminal terminal, Tunnel tunnel, BiFunction<Negotiation, Call.Listener, Call> invitations) {
        this.terminal = terminal;
        this.tunnel = tunnel;
        this.invitations = invitations;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The end of a tunnel cannot fail.
    void start() {
        tunnel.signalledBy(offer(tunnel.port()));
        tunnel.ended().thenRun(this::withdraw);
    }

    private synchronized Call offer(TunnelPort port) {
        Dialog dialog = new Dialog(port);
        offered = dialog;
        return dialog.call;
    }

    private synchronized void withdraw() {
        if (offered != null) {
            offered.call.hangUp(false);
        }
    }

    private synchronized void renew(SipFailure cause) {
        if (deadline == null) {
            deadline = System.nanoTime() + terminal.options.resumptionTime.toNanos();
            tryAfter(Duration.ZERO, cause);
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // It cannot fail.
    private synchronized void tryAfter(Duration delay, SipFailure cause) {
        if (tunnel.hasEnded() || requireNonNull(deadline) - System.nanoTime() <= delay.toNanos()) {
            giveUp(cause);
            return;
        }
        Duration patience = Duration.ofNanos(deadline - System.nanoTime()).minus(delay);
        terminal.threads.after(
                delay,
                () -> terminal.sip
                        .prepareRetry(patience)
                        .thenAcceptAsync(
                                failure -> failure.ifPresentOrElse(
                                        again -> tryAfter(PAUSE, cause), () -> offerAnew(cause)),
                                terminal.threads::work));
    }

    private void offerAnew(SipFailure cause) {
        try {
            offer(tunnel.newPort());
        } catch (IOException e) {
            tryAfter(PAUSE, cause);
        }
    }

    /** A dialog that has not ended may yet be alive. Its next refresh will show. */
    private synchronized void giveUp(SipFailure cause) {
        deadline = null;
        if (current == null || current.over) {
            tunnel.signalling().ended(cause);
        }
    }

    /** One INVITE and what becomes of it. It hears on the signalling thread. */
    private final class Dialog implements Call.Listener {
        private final TunnelPort port;
        private final Call call;
        private boolean lapsed;
        private boolean over;
        private long heard;

        Dialog(TunnelPort port) {
            this.port = port;
            call = invitations.apply(TunnelOfferAnswer.offering(port.address(), port), this);
        }

        @Override
        public void established() {
            synchronized (TunnelOpener.this) {
                Dialog replaced = current;
                current = this;
                offered = null;
                deadline = null;
                tunnel.turnTo(port, call);
                if (replaced != null) {
                    replaced.call.hangUp(false);
                }
            }
        }

        /** Packets that arrive are proof enough that the tunnel works. */
        @Override
        public boolean awaitsServer() {
            long before = heard;
            heard = port.counters.get(TunnelCounter.RECEIVED_PACKETS);
            return heard == before;
        }

        @Override
        public void serverLost(SipFailure cause) {
            synchronized (TunnelOpener.this) {
                if (this == current) {
                    renew(cause);
                } else if (this == offered) {
                    ended(cause);
                    call.hangUp(false);
                }
            }
        }

        @Override
        public void lapsing() {
            lapsed = true;
        }

        @Override
        public void ended(SipFailure cause) {
            synchronized (TunnelOpener.this) {
                over = true;
                if (this == offered) {
                    refused(cause);
                } else if (this == current && (lapsed || cause.interrupted())) {
                    renew(cause);
                } else if (this == current) {
                    tunnel.signalling().ended(cause);
                }
            }
        }

        /** The other user may not have found a living node yet. One who declines, or is barred, is not asked again. */
        private void refused(SipFailure cause) {
            offered = null;
            if (current == null) {
                giveUp(cause);
                return;
            }
            tunnel.discard(port);
            if (cause.status() == Response.FORBIDDEN
                    || cause.warning().flatMap(WarningHeader::code).equals(Optional.of(WarningCode.USER_DECLINED))) {
                giveUp(cause);
            } else {
                tryAfter(PAUSE, cause);
            }
        }
    }
}
