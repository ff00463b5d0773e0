package org.mcxplane.client.sip;

import java.text.ParseException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import javax.sip.message.Request;
import org.mcxplane.protocols.logon.AffiliationStatus;
import org.mcxplane.protocols.mcdata.MalformedMessageException;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mcdata.McdataInfo;
import org.mcxplane.protocols.mcdata.MediaTypes;
import org.mcxplane.protocols.sip.MimeBody;

/** Asks for the user's groups, and sets them (TS 24.282 8.2.2, 8.2.3). The public methods are for any thread. */
public final class Affiliation {
    /** Timer N of RFC 6665 4.1.2.4. */
    private static final Duration NOTIFY_TIME = Duration.ofSeconds(32);

    private record Query(Consumer<Set<McdataId>> done, Consumer<SipFailure> failed, Future<?> timer) {}

    final Publication publication;
    private final Stack stack;
    private final Identity identity;
    private final Map<String, Query> queries = new HashMap<>();

    Affiliation(Stack stack, Identity identity) {
        this.stack = stack;
        this.identity = identity;
        publication = new Publication(stack, identity, AffiliationStatus.EVENT);
    }

    /** Replaces the user's groups. The server leaves out those that the user may not have. */
    public void publish(
            McdataId user, String clientId, Set<McdataId> groups, Runnable done, Consumer<SipFailure> failed) {
        MimeBody status = new AffiliationStatus(user, List.of(clientId), groups, Optional.empty()).asRequest();
        stack.run(() -> publication.publish(() -> List.of(about(user), status), done, failed), failed);
    }

    /** By a subscription for 0 seconds, which gets one NOTIFY (RFC 6665 4.4.3). */
    public void fetch(McdataId user, Consumer<Set<McdataId>> done, Consumer<SipFailure> failed) {
        Identity.Series series = new Identity.Series();
        Consumer<SipFailure> giveUp = failure -> {
            if (queries.remove(series.callId()) != null) {
                failed.accept(failure);
            }
        };
        stack.run(
                () -> {
                    Future<?> timer = stack.after(NOTIFY_TIME, () -> giveUp.accept(SipFailure.of("no NOTIFY came")));
                    queries.put(series.callId(), new Query(done, failed, timer));
                    stack.transactions.sendToAny(() -> subscription(user, series), Exchange.of(() -> {}, giveUp));
                },
                giveUp);
    }

    private Request subscription(McdataId user, Identity.Series series) throws ParseException {
        Request request = identity.aboutEvent(Request.SUBSCRIBE, AffiliationStatus.EVENT, series);
        Messages.add(request, "Contact", '<' + identity.contactUri() + '>');
        Messages.add(request, "Accept", AffiliationStatus.MEDIA_TYPE);
        Messages.add(request, "Expires", "0");
        Messages.setBody(request, about(user));
        return request;
    }

    private static MimeBody about(McdataId user) {
        return MimeBody.of(
                MediaTypes.MCDATA_INFO, McdataInfo.EMPTY.withRequestUri(user).encode());
    }

    /** Whether we were waiting for this NOTIFY. */
    boolean notified(Request notify) {
        Query query = queries.remove(Messages.callId(notify));
        if (query != null) {
            query.timer().cancel(false);
            try {
                byte[] body = notify.getRawContent();
                query.done()
                        .accept(
                                body == null
                                        ? Set.of()
                                        : AffiliationStatus.decode(body)
                                                .map(AffiliationStatus::groups)
                                                .orElse(Set.of()));
            } catch (MalformedMessageException e) {
                query.failed().accept(SipFailure.of(String.valueOf(e.getMessage())));
            }
        }
        return query != null;
    }
}
