package org.mcxplane.sip.routing;

import static javax.servlet.sip.SipServletResponse.SC_OK;

import java.io.IOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ScheduledExecutorService;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.SipServletResponse;
import org.jspecify.annotations.Nullable;
import org.mcxplane.protocols.sip.MimeBody;
import org.mcxplane.protocols.text.Printable;
import org.mcxplane.sip.dialog.Mailbox;
import org.mcxplane.sip.message.ClientRequests;
import org.mcxplane.sip.message.Headers;
import org.mcxplane.sip.message.Refusal;
import org.mcxplane.sip.message.SessionHandler;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps one controlling function informed of our users' affiliations to its groups, one PUBLISH at a time so that they
 * stay in order. While there is no news it refreshes an entity tag (RFC 3903 4.3): a function that has restarted does
 * not know the tag, and is told everything again.
 */
final class Publisher {
    private static final Logger LOG = LoggerFactory.getLogger(Publisher.class);

    private final String function;
    private final ClientRequests requests;
    private final Duration interval;
    private final Mailbox mailbox;
    private final Mailbox.Timer pause;
    private final Set<Publication> affiliated = new HashSet<>();
    private final Set<Publication> untold = new LinkedHashSet<>();
    private @Nullable String entityTag;
    private boolean sending;
    private boolean failing;

    Publisher(String function, ClientRequests requests, Duration interval, ScheduledExecutorService clock) {
        this.function = function;
        this.requests = requests;
        this.interval = interval;
        mailbox = new Mailbox(clock, fault -> LOG.error("Publishing to {} failed", function, fault));
        pause = mailbox.newTimer();
    }

    void changed(Publication publication, boolean isAffiliated) {
        mailbox.post(() -> {
            if (isAffiliated ? affiliated.add(publication) : affiliated.remove(publication)) {
                untold.add(publication);
                if (!sending) {
                    sendNext();
                }
            }
        });
    }

    private void sendNext() {
        pause.cancel();
        Optional<Publication> news = untold.stream().findFirst();
        if (news.isEmpty() && (affiliated.isEmpty() || entityTag == null)) {
            return;
        }
        news.ifPresent(untold::remove);
        boolean withdraws = news.isPresent() && !affiliated.contains(news.get());
        try {
            SipServletRequest publish = requests.toFunction(requests.newApplicationSession(), "PUBLISH", function);
            publish.setHeader("Event", Publication.EVENT);
            publish.setHeader("Expires", withdraws ? "0" : Publication.FOR_EVER);
            if (news.isPresent()) {
                MimeBody body = news.get().body();
                publish.setContent(body.bytes(), body.contentType());
            } else {
                publish.setHeader(Publication.IF_MATCH, entityTag);
            }
            SessionHandler handler = message -> {
                if (message instanceof SipServletResponse response && response.getStatus() >= SC_OK) {
                    mailbox.post(() -> answered(news, withdraws, response));
                }
            };
            handler.attachTo(publish.getSession());
            publish.send();
            sending = true;
        } catch (IOException | RuntimeException e) {
            failed(news, e.toString());
        }
    }

    private void answered(Optional<Publication> news, boolean withdrew, SipServletResponse response) {
        sending = false;
        if (Headers.isSuccess(response)) {
            // A tag from later news would hide a restart that came before it.
            if (news.isEmpty() || (entityTag == null && !withdrew)) {
                entityTag = response.getHeader(Publication.ENTITY_TAG);
            }
            if (failing) {
                LOG.info("{} takes affiliations again", function);
            }
        } else if (news.isEmpty() && response.getStatus() == Publication.CONDITIONAL_REQUEST_FAILED) {
            LOG.info("{} has lost our {} affiliations, and is told them again", function, affiliated.size());
            entityTag = null;
            untold.addAll(affiliated);
        } else {
            failed(news, response.getStatus() + " " + Refusal.of(response).getMessage());
            return;
        }
        failing = false;
        pause.set(untold.isEmpty() ? interval : Duration.ZERO, this::sendNext);
    }

    private void failed(Optional<Publication> news, String cause) {
        if (!failing) {
            LOG.warn(
                    "{} does not take affiliations, so our users may miss its groups' messages: {}",
                    function,
                    Printable.line(cause));
        }
        failing = true;
        news.ifPresent(untold::add);
        pause.set(interval, this::sendNext);
    }
}
