package org.mcxplane.sip.preestablished;

import static javax.servlet.sip.SipServletResponse.SC_CALL_LEG_DONE;
import static javax.servlet.sip.SipServletResponse.SC_FORBIDDEN;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.SipURI;
import org.mcxplane.media.cluster.Binding;
import org.mcxplane.media.cluster.Bindings;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.sdp.Transport;
import org.mcxplane.protocols.sip.TargetDialog;
import org.mcxplane.sip.dialog.Reason;
import org.mcxplane.sip.message.Refusal;

/** The pre-established sessions of this node. Thread-safe. */
public final class PreEstablishedSessions {
    private final Map<String, PreEstablishedSession> byIdentity = new ConcurrentHashMap<>();

    /** The newest first. */
    private final Map<McdataId, List<PreEstablishedSession>> byUser = new ConcurrentHashMap<>();

    final Bindings bindings;

    public PreEstablishedSessions(Bindings bindings) {
        this.bindings = bindings;
        bindings.onChange(change -> of(change.user()).forEach(PreEstablishedSession::releaseIfLoggedOff));
    }

    void add(PreEstablishedSession session) {
        byIdentity.put(session.identity(), session);
        byUser.merge(
                session.user(),
                List.of(session),
                (older, added) -> Stream.concat(added.stream(), older.stream()).toList());
    }

    void remove(PreEstablishedSession session) {
        byIdentity.remove(session.identity());
        byUser.computeIfPresent(session.user(), (user, all) -> {
            List<PreEstablishedSession> rest =
                    all.stream().filter(other -> other != session).toList();
            return rest.isEmpty() ? null : rest;
        });
    }

    private Stream<PreEstablishedSession> of(McdataId user) {
        return byUser.getOrDefault(user, List.of()).stream();
    }

    /** The session that a REFER names: by its Target-Dialog, or without one by its Request-URI. */
    public PreEstablishedSession namedBy(SipServletRequest refer, McdataId sender) throws Refusal {
        Optional<PreEstablishedSession> addressed = Optional.ofNullable(
                        refer.getRequestURI() instanceof SipURI uri ? uri.getUser() : null)
                .map(byIdentity::get);
        if (addressed.filter(session -> !session.user().equals(sender)).isPresent()) {
            throw new Refusal(SC_FORBIDDEN, "the pre-established session is another user's");
        }
        String dialog = refer.getHeader(TargetDialog.NAME);
        return (dialog == null
                        ? addressed
                        : of(sender)
                                .filter(session -> session.isNamedBy(dialog))
                                .findFirst())
                .orElseThrow(() -> new Refusal(SC_CALL_LEG_DONE, "there is no such pre-established session"));
    }

    /**
     * Takes a free session for a communication to the user, but none of a client that would not be invited first.
     *
     * @param incoming what came over TLS is never sent on without
     * @param clients those that are registered, in the order in which they are invited
     */
    public Optional<CarriedCall> claimFor(McdataId user, Transport incoming, Supplier<List<Binding>> clients) {
        return of(user).filter(session ->
                        incoming != Transport.TLS || session.media().uri().secure())
                .filter(session -> isInvitedFirst(session, clients.get()))
                .flatMap(session -> session.claim(false).stream())
                .findFirst();
    }

    /** Behind an IMS core no binding has the client's own Contact. */
    private static boolean isInvitedFirst(PreEstablishedSession session, List<Binding> clients) {
        return !clients.isEmpty()
                && clients.stream()
                        .skip(1)
                        .noneMatch(client -> client instanceof Binding.AtContact own
                                && own.contact().equals(session.contact()));
    }

    public void releaseAll(Reason reason) {
        byIdentity.values().forEach(session -> session.mailbox.post(() -> session.release(reason)));
    }
}
