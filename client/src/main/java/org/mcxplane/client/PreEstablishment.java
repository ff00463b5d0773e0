package org.mcxplane.client;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.mcxplane.client.sip.Call;
import org.mcxplane.client.sip.CarriedCall;
import org.mcxplane.client.sip.PreEstablishedSession;
import org.mcxplane.client.sip.SipFailure;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.mcdata.WarningCode;
import org.mcxplane.protocols.msrp.MsrpUri;
import org.mcxplane.protocols.sdp.OfferAnswer;

/** Keeps a pre-established session up, and lends it to one leg at a time (TS 24.282 18.3.2). Thread-safe. */
final class PreEstablishment {
    private static final Duration START_TIME = Duration.ofSeconds(10);
    private static final Duration FIRST_RETRY = Duration.ofSeconds(1);
    private static final Duration LAST_RETRY = Duration.ofMinutes(1);

    /** A communication's hold on the session, and our MSRP URI in it. */
    record Loan(CarriedCall call, MsrpUri uri) {}

    private final Terminal terminal;
    private final CompletableFuture<Boolean> firstTry = new CompletableFuture<>();
    private volatile @Nullable Attempt current;

    PreEstablishment(Terminal terminal) {
        this.terminal = terminal;
    }

    /** Waits for the first try, so that the first message can use the session. */
    void start() {
        setUp(FIRST_RETRY);
        Threads.await(firstTry, START_TIME);
    }

    /** Empty if the communication needs an INVITE of its own. */
    Optional<Loan> borrow(Service service) {
        Attempt attempt = current;
        return attempt == null || service == Service.FILE_DISTRIBUTION
                ? Optional.empty()
                : attempt.session.claim().map(call -> new Loan(call, attempt.uri));
    }

    synchronized void stop() {
        Attempt attempt = current;
        if (attempt != null) {
            attempt.session.hangUp(true);
        }
    }

    private synchronized void setUp(Duration retry) {
        if (!terminal.isClosing()) {
            current = new Attempt(retry);
        }
    }

    private final class Attempt implements Call.Listener {
        private final MsrpUri uri = terminal.msrp.offeringUri();
        private final PreEstablishedSession session;
        private final Duration retry;
        private boolean established;

        Attempt(Duration retry) {
            this.retry = retry;
            OfferAnswer sdp = terminal.msrp.offering(Service.SDS_SESSION, uri, Optional.empty(), Optional.empty());
            session = terminal.sip.preEstablish(
                    sdp, this, (call, bodies) -> terminal.terminating.invited(new Loan(call, uri), bodies));
        }

        @Override
        public void established() {
            established = true;
            firstTry.complete(true);
        }

        @Override
        public void ended(SipFailure cause) {
            // Told once, not at each further try.
            if (!established && retry.equals(FIRST_RETRY) && !terminal.isClosing()) {
                terminal.problem(cause.during("going on without a pre-established session")
                        .cause());
            }
            firstTry.complete(false);
            if (!McdataException.of(cause).warning().equals(Optional.of(WarningCode.PRE_ESTABLISHED_NOT_SUPPORTED))) {
                Duration longer = Collections.min(List.of(retry.multipliedBy(2), LAST_RETRY));
                Duration wait = established ? FIRST_RETRY : longer;
                terminal.threads.after(wait, () -> terminal.sip.retryWhenWelcome(() -> setUp(wait)));
            }
        }
    }
}
