package org.mcxplane.sip.disposition;

import static javax.servlet.sip.SipServletResponse.SC_ACCEPTED;
import static javax.servlet.sip.SipServletResponse.SC_NOT_FOUND;
import static javax.servlet.sip.SipServletResponse.SC_OK;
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
import java.util.stream.Stream;
import javax.servlet.sip.SipServletMessage;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.SipServletResponse;
import org.mcxplane.media.cluster.Binding;
import org.mcxplane.media.distribution.Loss;
import org.mcxplane.media.node.MediaPlane;
import org.mcxplane.media.settings.Catalogue;
import org.mcxplane.protocols.count.Counters;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.text.Printable;
import org.mcxplane.sip.message.Bodies;
import org.mcxplane.sip.message.ClientRequests;
import org.mcxplane.sip.message.Headers;
import org.mcxplane.sip.message.Refusal;
import org.mcxplane.sip.message.SessionHandler;
import org.mcxplane.sip.message.Users;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends notifications to every client of a message's sender, since any of them may be the one that waits. */
public final class Dispositions {
    private static final Logger LOG = LoggerFactory.getLogger(Dispositions.class);

    private final Users users;
    private final ClientRequests requests;
    private final Correlation correlation;
    private final boolean tellsLosses;
    private final Counters<DispositionCounter> counters = new Counters<>(DispositionCounter.class);

    public Dispositions(MediaPlane plane, Users users, ClientRequests requests) {
        this.users = users;
        this.requests = requests;
        correlation = new Correlation(plane.directory(), plane.distribution().ledger());
        tellsLosses = plane.settings().get(Catalogue.SIP_LOSS_MESSAGES);
    }

    /** Takes a client's MESSAGE. */
    public void relay(SipServletRequest request) throws Refusal, IOException {
        List<String> serviceHeaders = Stream.of(
                        "Accept-Contact", "P-Asserted-Service", "P-Asserted-Service-Id", "P-Preferred-Service")
                .flatMap(name -> Headers.all(request, name).stream())
                .toList();
        Notice notice = correlation.check(users.senderOf(request), serviceHeaders, Bodies.read(request));
        if (!new Delivery(notice, "The notification", RELAYS_DELIVERED, RELAYS_FAILED).send()) {
            throw new Refusal(SC_NOT_FOUND, notice.to() + " is not registered");
        }
        request.createResponse(SC_ACCEPTED).send();
    }

    /** Tells a sender of a loss, unless that is switched off. */
    public void tell(Loss loss, Service service, Optional<McdataId> group) {
        if (tellsLosses) {
            String subject = "The notice of the loss of message " + loss.ids().messageId();
            new Delivery(
                            Notice.of(loss, service, group, Instant.now()),
                            subject,
                            LOSS_MESSAGES_DELIVERED,
                            LOSS_MESSAGES_FAILED)
                    .send();
        }
    }

    /** The counts, for the log. */
    @Override
    public String toString() {
        return counters.toString();
    }

    /** The MESSAGE transactions of one notice. It has failed if no client accepts it. */
    private final class Delivery implements SessionHandler {
        private final Notice notice;
        private final String subject;
        private final DispositionCounter delivered;
        private final DispositionCounter failed;
        private final AtomicInteger notFailed = new AtomicInteger();
        private final AtomicBoolean accepted = new AtomicBoolean();

        Delivery(Notice notice, String subject, DispositionCounter delivered, DispositionCounter failed) {
            this.notice = notice;
            this.subject = subject;
            this.delivered = delivered;
            this.failed = failed;
        }

        /** False if there is no client to send it to. */
        boolean send() {
            List<Binding> clients = users.clientsOf(notice.to());
            notFailed.set(clients.size());
            if (clients.isEmpty()) {
                lost("it is not registered");
            }
            clients.forEach(this::send);
            return !clients.isEmpty();
        }

        private void send(Binding client) {
            try {
                SipServletRequest message =
                        requests.create(requests.newApplicationSession(), "MESSAGE", notice.service(), client);
                Bodies.write(message, notice.bodies());
                attachTo(message.getSession());
                message.send();
            } catch (IOException | RuntimeException e) {
                oneFailed(e.toString());
            }
        }

        @Override
        public void received(SipServletMessage message) {
            if (message instanceof SipServletResponse response && response.getStatus() >= SC_OK) {
                if (!Headers.isSuccess(response)) {
                    oneFailed("its MESSAGE ended with " + response.getStatus());
                } else if (!accepted.getAndSet(true)) {
                    counters.increment(delivered);
                }
            }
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
        }
    }
}
