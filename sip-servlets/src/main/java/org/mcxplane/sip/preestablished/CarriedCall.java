package org.mcxplane.sip.preestablished;

import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.mcxplane.protocols.mcdata.CommunicationState;
import org.mcxplane.protocols.mcdata.McdataInfo;
import org.mcxplane.protocols.msrp.MsrpUri;
import org.mcxplane.protocols.sdp.LocalEnd;
import org.mcxplane.protocols.sdp.OfferAnswer;
import org.mcxplane.protocols.sip.McdataBodies;
import org.mcxplane.sip.dialog.Announcement;
import org.mcxplane.sip.dialog.DialogHeaders;
import org.mcxplane.sip.dialog.Mailbox;
import org.mcxplane.sip.dialog.Reason;
import org.mcxplane.sip.message.Refusal;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One communication's hold on a pre-established session, and the re-INVITEs that tell the client its state (TS 24.282
 * 9.2.5). The session is free as soon as the end is decided; what the next has to say waits its turn. The public methods
 * are for any thread.
 */
public final class CarriedCall {
    /** The leg that is carried. Called from the session's Mailbox; {@code left} or {@code broke} is the last call. */
    public interface Owner {
        /** Those with the communication's own session identity. */
        DialogHeaders headers();

        /** From now on what comes to the session's URI is this communication's. */
        void takeOver();

        /** The client takes part, or has changed its description since. It implies {@link #takeOver}. */
        void negotiated(OfferAnswer sdp) throws Refusal;

        void left(Optional<Reason> reason);

        /** Also if the client has not taken the communication that it was offered. */
        void broke(String cause);
    }

    private static final Logger LOG = LoggerFactory.getLogger(CarriedCall.class);

    private final PreEstablishedSession session;
    private final boolean referred;
    private final Mailbox.Timer patience;
    private @Nullable Owner owner;
    private @Nullable Consumer<Owner> untold;
    private boolean announced;
    private boolean taken;
    private boolean over;

    /** @param referred whether the client asked for it */
    CarriedCall(PreEstablishedSession session, boolean referred) {
        this.session = session;
        this.referred = referred;
        patience = session.mailbox.newTimer();
    }

    public MsrpUri uri() {
        return session.media().uri();
    }

    /** First of all. If the call has ended meanwhile, the owner is told so. */
    public void attach(Owner newOwner) {
        session.mailbox.post(() -> {
            owner = newOwner;
            if (untold != null) {
                untold.accept(newOwner);
            }
        });
    }

    /** Tells the client that the communication which it asked for has begun. */
    public void succeed(LocalEnd local, McdataInfo info) {
        session.mailbox.post(() -> session.announce(
                new Start(local, Optional.empty(), info.withState(CommunicationState.ESTABLISH_SUCCESS))));
    }

    /** Offers the client another user's communication, and waits this long for its answer. */
    public void offer(LocalEnd local, Optional<String> keyManagement, McdataInfo info, Duration wait) {
        session.mailbox.post(() -> {
            if (!over) {
                String late = "it did not answer within " + wait.toMillis() + " ms";
                patience.set(wait, () -> giveUp(new Reason(Refusal.UNAVAILABLE, late)));
                session.announce(new Start(local, keyManagement, info.withState(CommunicationState.ESTABLISH_REQUEST)));
            }
        });
    }

    /** Ends it from our side. The client is told a refusal if it still waits for the result. */
    public void release(Reason reason) {
        session.mailbox.post(() -> {
            if (end()) {
                tellEnd(reason, () -> tell(leg -> leg.left(Optional.empty())));
            }
        });
    }

    private void giveUp(Reason reason) {
        broke(reason.text());
        tellEnd(reason, () -> {});
    }

    private void tellEnd(Reason reason, Runnable then) {
        CommunicationState state = announced ? CommunicationState.TERMINATE_REQUEST : CommunicationState.ESTABLISH_FAIL;
        session.announce(new End(state, Optional.of(reason), then));
    }

    /** Whether the client holds it to be in the session. */
    boolean isKnown() {
        return referred || taken;
    }

    boolean isNamedIn(String referTo) {
        return owner != null && referTo.contains(owner.headers().sessionIdentity());
    }

    void negotiated() throws Refusal {
        if (taken) {
            Objects.requireNonNull(owner).negotiated(session.media().sdp());
        }
    }

    void left(Optional<Reason> reason) {
        leftWithSession(reason);
        session.announce(new End(CommunicationState.TERMINATED, Optional.empty(), () -> {}));
    }

    void leftWithSession(Optional<Reason> reason) {
        if (end()) {
            tell(leg -> leg.left(reason));
        }
    }

    void broke(String cause) {
        if (end()) {
            tell(leg -> leg.broke(cause));
        }
    }

    /** Whether this was the first time. */
    private boolean end() {
        boolean first = !over;
        over = true;
        patience.cancel();
        session.free(this);
        return first;
    }

    private void tell(Consumer<Owner> news) {
        if (owner == null) {
            untold = news;
        } else {
            news.accept(owner);
        }
    }

    private McdataBodies bodies(McdataInfo info) {
        return McdataBodies.NONE.withSdp(session.media().sdp().localSdp()).withInfo(info);
    }

    /** A client that refuses what is no question has lost track of the session. */
    private void disowned(Refusal refusal) {
        session.release(new Reason(refusal.status(), "the client refused to be told the state of a communication"));
    }

    private final class Start implements Announcement {
        private final LocalEnd local;
        private final Optional<String> keyManagement;
        private final McdataInfo info;

        Start(LocalEnd local, Optional<String> keyManagement, McdataInfo info) {
            this.local = local;
            this.keyManagement = keyManagement;
            this.info = info;
        }

        @Override
        public Optional<Content> prepare() {
            if (over) {
                return Optional.empty();
            }
            Owner leg = Objects.requireNonNull(owner);
            // A client that has asked may send at once. One that is asked may still be sending in an earlier one.
            if (referred) {
                leg.takeOver();
            }
            announced = true;
            session.media().sdp().offerAgain(local, keyManagement);
            return Optional.of(new Content(leg.headers(), bodies(info), Optional.empty()));
        }

        @Override
        public void accepted() {
            taken = true;
            if (over) {
                return;
            }
            patience.cancel();
            LOG.info(
                    "{} carries Communication {}",
                    session,
                    Objects.requireNonNull(owner).headers().sessionIdentity());
            try {
                negotiated();
            } catch (Refusal refusal) {
                session.release(new Reason(refusal.status(), refusal.getMessage()));
            }
        }

        @Override
        public void refused(Refusal refusal) {
            if (referred) {
                disowned(refusal);
            } else {
                broke("it answered " + refusal.status() + ' ' + refusal.getMessage());
            }
        }
    }

    private final class End implements Announcement {
        private final CommunicationState state;
        private final Optional<Reason> reason;
        private final Runnable then;

        End(CommunicationState state, Optional<Reason> reason, Runnable then) {
            this.state = state;
            this.reason = reason;
            this.then = then;
        }

        /** It names no communication, so a client that never took this one would end another. */
        @Override
        public Optional<Content> prepare() {
            return isKnown()
                    ? Optional.of(new Content(session.headers, bodies(McdataInfo.EMPTY.withState(state)), reason))
                    : Optional.empty();
        }

        @Override
        public void accepted() {
            then.run();
        }

        @Override
        public void refused(Refusal refusal) {
            disowned(refusal);
        }
    }
}
