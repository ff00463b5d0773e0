package org.mcxplane.sip.disposition;

import static javax.servlet.sip.SipServletResponse.SC_ACCEPTED;
import static javax.servlet.sip.SipServletResponse.SC_NOT_FOUND;
import static javax.servlet.sip.SipServletResponse.SC_OK;
import static javax.servlet.sip.SipServletResponse.SC_SERVER_INTERNAL_ERROR;
import static org.mcxplane.sip.disposition.DispositionCounter.LOSS_MESSAGES_DELIVERED;
import static org.mcxplane.sip.disposition.DispositionCounter.LOSS_MESSAGES_FAILED;
import static org.mcxplane.sip.disposition.DispositionCounter.RELAYS_DELIVERED;
import static org.mcxplane.sip.disposition.DispositionCounter.RELAYS_FAILED;

import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import javax.servlet.sip.SipApplicationSession;
import javax.servlet.sip.SipServletMessage;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.SipServletResponse;
import org.mcxplane.media.cluster.Binding;
import org.mcxplane.media.distribution.ClusterLedger;
import org.mcxplane.media.distribution.LegProtection;
import org.mcxplane.media.distribution.Loss;
import org.mcxplane.media.distribution.MessageLedger;
import org.mcxplane.media.node.MediaPlane;
import org.mcxplane.media.settings.Catalogue;
import org.mcxplane.protocols.count.Counters;
import org.mcxplane.protocols.documents.Group;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mcdata.McdataInfo;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.mcdata.WarningCode;
import org.mcxplane.protocols.sip.McdataBodies;
import org.mcxplane.protocols.text.Printable;
import org.mcxplane.sip.message.Bodies;
import org.mcxplane.sip.message.ClientRequests;
import org.mcxplane.sip.message.Headers;
import org.mcxplane.sip.message.LastRequests;
import org.mcxplane.sip.message.PassedHeaders;
import org.mcxplane.sip.message.Refusal;
import org.mcxplane.sip.message.SessionHandler;
import org.mcxplane.sip.message.Users;
import org.mcxplane.sip.protection.Links;
import org.mcxplane.sip.routing.Routes;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Passes notifications through the controlling function to every client of a message's sender, since any of them may be
 * the one that waits.
 */
public final class Dispositions {
    private static final Logger LOG = LoggerFactory.getLogger(Dispositions.class);

    private final ClusterLedger ledger;
    private final Users users;
    private final ClientRequests requests;
    private final Routes routes;
    private final Correlation correlation;
    private final Links links;
    private final BooleanSupplier tellsLosses;
    private final Counters<DispositionCounter> counters = new Counters<>(DispositionCounter.class);

    public Dispositions(MediaPlane plane, Users users, ClientRequests requests) {
        this.users = users;
        this.requests = requests;
        ledger = plane.ledger();
        routes = new Routes(plane.settings());
        links = new Links(plane);
        correlation = new Correlation(
                plane.directory(), ledger, routes, plane.cluster().affiliations());
        tellsLosses = () -> plane.settings().get(Catalogue.SIP_LOSS_MESSAGES);
        plane.metrics().count(counters);
    }

    /**
     * Takes the MESSAGE of a client or of another function.
     *
     * @param refuse takes the controlling function's refusal, which may come later
     */
    public void relay(SipServletRequest request, Consumer<Refusal> refuse) throws Refusal {
        if (routes.isFromNode(request)) {
            routes.refuseLoop(request, users);
            fromFunction(request, new Response(request, refuse));
            return;
        }
        routes.requireParticipating();
        McdataId notifier = users.senderOf(request);
        Notice notice = Notice.read(request, opened(request, Bodies.read(request), notifier), notifier);
        notice.notifications().forEach(notification -> ledger.notified(notifier, notification));
        new Submission(
                        requests,
                        links.protection(),
                        this::control,
                        notice,
                        Optional.of(request),
                        new Response(request, refuse))
                .start(routes);
    }

    private void fromFunction(SipServletRequest request, Response response) throws Refusal {
        McdataBodies received = Bodies.read(request);
        McdataInfo info = received.info().orElseThrow(() -> new Refusal(WarningCode.BODIES_MISSING));
        McdataId notifier = info.callingUser().orElseThrow(() -> new Refusal(WarningCode.USER_UNKNOWN));
        McdataBodies bodies = opened(request, received, notifier);
        if (bodies.targets().isEmpty() && info.requestUri().isPresent()) {
            routes.requireParticipating();
            pass(
                    Notice.read(request, bodies, notifier, info.requestUri().get()),
                    Optional.empty(),
                    Optional.of(request),
                    response);
        } else {
            routes.requireControlling();
            control(Notice.read(request, bodies, notifier), Optional.of(request), response);
        }
    }

    private McdataBodies opened(SipServletRequest request, McdataBodies bodies, McdataId notifier) throws Refusal {
        if (bodies.signalling().isEmpty()) {
            return bodies;
        }
        LegProtection link = links.of(request, notifier, links.protection().required(Notice.groupOf(bodies)));
        Links.requireKey(link);
        return Links.open(bodies, link);
    }

    private void control(Notice notice, Optional<SipServletRequest> cause, Submission.Outcome outcome) throws Refusal {
        List<MessageLedger.Key> missed = correlation.missed(notice);
        if (missed.isEmpty()) {
            checkAndPass(notice, cause, outcome);
            return;
        }
        ledger.ask(missed, () -> {
            try {
                checkAndPass(notice, cause, outcome);
            } catch (Refusal refusal) {
                outcome.refused(refusal);
            } catch (RuntimeException e) {
                LOG.error("The notification of {} failed", notice.from(), e);
                outcome.refused(new Refusal(SC_SERVER_INTERNAL_ERROR, "an internal error of the server"));
            }
        });
    }

    private void checkAndPass(Notice notice, Optional<SipServletRequest> cause, Submission.Outcome outcome)
            throws Refusal {
        pass(correlation.check(notice), routes.participatingFunctionOf(notice.to()), cause, outcome);
    }

    private void pass(
            Notice notice, Optional<String> function, Optional<SipServletRequest> cause, Submission.Outcome outcome)
            throws Refusal {
        Delivery delivery = new Delivery(notice, "The notification", RELAYS_DELIVERED, RELAYS_FAILED);
        delivery.received = cause.map(PassedHeaders::new);
        // A function forgets a stored file once this is accepted, so only a client's acceptance will do.
        if (notice.rejectsFile() && cause.map(routes::isFromNode).orElse(true)) {
            delivery.done = reached -> {
                if (reached) {
                    outcome.accepted();
                } else {
                    outcome.refused(new Refusal(Refusal.UNAVAILABLE, "no client of " + notice.to() + " has taken it"));
                }
            };
            delivery.send(function);
        } else if (delivery.send(function)) {
            outcome.accepted();
        } else {
            throw new Refusal(SC_NOT_FOUND, notice.to() + " is not registered");
        }
    }

    /** Tells a sender of a loss, unless that is switched off. */
    public void tell(Loss loss, Service service, Optional<McdataId> group) {
        if (tellsLosses.getAsBoolean()) {
            deliveryOf(loss, service, group).send(routes.participatingFunctionOf(loss.sender()));
        }
    }

    /** As {@link #tell}, for a participating function that does not serve the sender. */
    public void tellThroughControllingFunction(Loss loss, Service service, Optional<McdataId> group) {
        if (tellsLosses.getAsBoolean()) {
            Delivery delivery = deliveryOf(loss, service, group);
            new Submission(requests, links.protection(), this::control, delivery.notice, Optional.empty(), delivery)
                    .start(routes);
        }
    }

    /**
     * Tells the sender of a stored file by the shortest way, since its controlling function may have forgotten it.
     *
     * @param done hears whether that is the end of it, or the sender was not reached
     */
    public void tellOfStoredFile(Loss loss, Optional<McdataId> group, Consumer<Boolean> done) {
        if (!tellsLosses.getAsBoolean()) {
            done.accept(true);
            return;
        }
        Delivery delivery = deliveryOf(loss, Service.FILE_DISTRIBUTION, group);
        delivery.done = done;
        Optional<String> function = routes.participatingFunctionOf(loss.sender());
        if (function.isPresent() || !users.clientsOf(loss.sender()).isEmpty()) {
            delivery.send(function);
        } else {
            new Submission(requests, links.protection(), this::control, delivery.notice, Optional.empty(), delivery)
                    .start(routes);
        }
    }

    private Delivery deliveryOf(Loss loss, Service service, Optional<McdataId> group) {
        return new Delivery(
                Notice.of(loss, service, group, Instant.now()),
                "The notice of the loss of message " + loss.ids().messageId(),
                LOSS_MESSAGES_DELIVERED,
                LOSS_MESSAGES_FAILED);
    }

    /** The counts, for the log. */
    @Override
    public String toString() {
        return counters.toString();
    }

    /** Answers a MESSAGE. */
    private record Response(SipServletRequest request, Consumer<Refusal> refuse) implements Submission.Outcome {
        @Override
        public void accepted() {
            try {
                request.createResponse(SC_ACCEPTED).send();
            } catch (IOException | IllegalStateException e) {
                LOG.info("The 202 to a MESSAGE was not sent: {}", Printable.line(e.toString()));
            }
        }

        @Override
        public void refused(Refusal refusal) {
            refuse.accept(refusal);
        }
    }

    /** Makes the MESSAGE to one client or function. */
    private interface Request {
        SipServletRequest in(SipApplicationSession session) throws IOException;
    }

    private record Addressee(Request request, LegProtection link) {}

    /** The MESSAGE transactions of one notice. It has failed if no client accepts it. */
    private final class Delivery implements SessionHandler, Submission.Outcome {
        private final Notice notice;
        private final Group.Protection required;
        private final String subject;
        private final DispositionCounter delivered;
        private final DispositionCounter failed;
        private final AtomicInteger notFailed = new AtomicInteger();
        private final AtomicBoolean accepted = new AtomicBoolean();
        private volatile Consumer<Boolean> done = reached -> {};
        private Optional<PassedHeaders> received = Optional.empty();

        Delivery(Notice notice, String subject, DispositionCounter delivered, DispositionCounter failed) {
            this.notice = notice;
            required = links.protection().required(notice.group());
            this.subject = subject;
            this.delivered = delivered;
            this.failed = failed;
        }

        /**
         * False if there is nobody to send it to.
         *
         * @param function the participating function to go through; empty for our own clients
         */
        boolean send(Optional<String> function) {
            List<Addressee> addressees = function.map(uri -> List.of(addressee(uri)))
                    .orElseGet(() -> users.clientsOf(notice.to()).stream()
                            .map(this::addressee)
                            .toList());
            notFailed.set(addressees.size());
            if (addressees.isEmpty()) {
                lost("it is not registered");
            }
            addressees.forEach(this::send);
            return !addressees.isEmpty();
        }

        private Addressee addressee(String function) {
            return new Addressee(
                    session -> requests.toFunction(session, "MESSAGE", notice.service(), function, received),
                    links.protection().ofNode(required));
        }

        private Addressee addressee(Binding client) {
            return new Addressee(
                    session -> requests.create(session, "MESSAGE", notice.service(), client, received),
                    links.protection().ofClient(notice.to(), client, required));
        }

        private void send(Addressee addressee) {
            try {
                Links.requireKey(addressee.link());
                SipServletRequest message = addressee.request().in(requests.newApplicationSession());
                Bodies.write(message, addressee.link().protect(notice.bodies()));
                attachTo(message.getSession());
                LastRequests.send(message);
            } catch (Refusal keyless) {
                oneFailed(keyless.getMessage());
            } catch (IOException | RuntimeException e) {
                oneFailed(e.toString());
            }
        }

        @Override
        public void received(SipServletMessage message) {
            if (message instanceof SipServletResponse response && response.getStatus() >= SC_OK) {
                if (!Headers.isSuccess(response)) {
                    oneFailed("its MESSAGE ended with " + response.getStatus());
                } else {
                    accepted();
                }
            }
        }

        @Override
        public void accepted() {
            if (!accepted.getAndSet(true)) {
                counters.increment(delivered);
                done.accept(true);
            }
        }

        @Override
        public void refused(Refusal refusal) {
            lost("its MESSAGE ended with " + refusal.status() + ' ' + refusal.getMessage());
        }

        private void oneFailed(String cause) {
            if (notFailed.decrementAndGet() == 0) {
                lost(cause);
            }
        }

        private void lost(String cause) {
            counters.increment(failed);
            LOG.warn(
                    "{} at {} did not reach {}: {} ({} is now {})",
                    subject,
                    notice.from(),
                    notice.to(),
                    Printable.line(cause),
                    failed,
                    counters.get(failed));
            done.accept(false);
        }
    }
}
