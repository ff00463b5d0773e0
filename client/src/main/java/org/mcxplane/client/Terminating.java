package org.mcxplane.client;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mcxplane.client.PreEstablishment.Loan;
import org.mcxplane.client.sip.CarriedCall;
import org.mcxplane.client.sip.IncomingCall;
import org.mcxplane.client.sip.Invitation;
import org.mcxplane.client.sip.SipFailure;
import org.mcxplane.client.sip.UserAgent;
import org.mcxplane.protocols.mcdata.FdSignalling;
import org.mcxplane.protocols.mcdata.IdentifiedMessage;
import org.mcxplane.protocols.mcdata.MalformedMessageException;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mcdata.McdataInfo;
import org.mcxplane.protocols.mcdata.RequestType;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.mcdata.WarningCode;
import org.mcxplane.protocols.payload.PayloadException;
import org.mcxplane.protocols.sdp.MsrpDescription;
import org.mcxplane.protocols.sdp.TunnelDescription;
import org.mcxplane.protocols.sdp.UnacceptableSdpException;
import org.mcxplane.protocols.sip.McdataBodies;
import org.mcxplane.protocols.sip.MimeBody;
import org.mcxplane.protocols.sip.WarningHeader;

/** The procedures of the terminating client (TS 24.582 6.1.1.3, 6.1.2.3, 7.1.3), from the server's request on. */
final class Terminating implements UserAgent.Listener {
    static final int UNAVAILABLE = 480;
    private static final int FORBIDDEN = 403;
    static final int NOT_ACCEPTABLE = 488;

    /** What an originator offers again after an interruption. */
    private record SessionName(Origin origin, String name) {}

    private final Terminal terminal;
    private final Map<SessionName, SdsSession> resumable = new ConcurrentHashMap<>();

    Terminating(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public void invited(IncomingCall call, McdataBodies bodies) {
        McdataInfo info = bodies.info().orElse(McdataInfo.EMPTY);
        Origin origin = new Origin(info.callingUser(), info.callingGroup());
        if (info.requestType().isEmpty()
                || info.callingUser().isEmpty()
                || bodies.sdp().isEmpty()) {
            refuseIncomplete(call, origin);
            return;
        }
        Service service = info.requestType().get().service();
        if (service == Service.IP_CONNECTIVITY) {
            offerTunnel(call, origin, bodies.sdp().get());
            return;
        }
        MsrpDescription offer;
        try {
            offer = MsrpDescription.parseOffer(service, bodies.sdp().get(), terminal.msrp.taken());
        } catch (UnacceptableSdpException e) {
            refuse(call, origin, NOT_ACCEPTABLE, new WarningHeader(String.valueOf(e.getMessage())));
            return;
        }
        if (service != Service.FILE_DISTRIBUTION) {
            takeShortData(
                    call,
                    origin,
                    service,
                    info.indications().session(),
                    offer.keyManagement(),
                    () -> new Leg(terminal, offer),
                    (leg, role) -> leg.accept(role, call, service, offer, origin.group()));
        } else if (!refusesAll(call, origin)) {
            offerFile(call, origin, offer, bodies);
        }
    }

    /** In the pre-established session (TS 24.282 9.2.5.1.3), whose SDP holds if the request has none. */
    void invited(Loan loan, McdataBodies bodies) {
        CarriedCall call = loan.call();
        McdataInfo info = bodies.info().orElse(McdataInfo.EMPTY);
        Origin origin = new Origin(info.callingUser(), info.callingGroup());
        Optional<Service> service = info.requestType().map(RequestType::service);
        if (service.isEmpty() || info.callingUser().isEmpty()) {
            refuseIncomplete(call, origin);
        } else if (service.get() == Service.FILE_DISTRIBUTION) {
            refuse(call, origin, NOT_ACCEPTABLE, new WarningHeader("a pre-established session carries no files"));
        } else if (service.get() == Service.IP_CONNECTIVITY) {
            refuse(call, origin, NOT_ACCEPTABLE, new WarningHeader("a pre-established session carries no tunnel"));
        } else {
            takeShortData(
                    call,
                    origin,
                    service.get(),
                    info.indications().session(),
                    bodies.sdp().flatMap(this::keyManagementIn),
                    () -> new Leg(terminal, Optional.of(loan)),
                    (leg, role) -> leg.accept(role, call));
        }
    }

    /** An offer that cannot be read is refused as it is answered. */
    private Optional<String> keyManagementIn(String sdp) {
        try {
            return MsrpDescription.parse(Service.SDS_SESSION, sdp, terminal.msrp.taken())
                    .keyManagement();
        } catch (UnacceptableSdpException e) {
            return Optional.empty();
        }
    }

    private boolean refusesAll(Invitation call, Origin origin) {
        boolean closing = terminal.isClosing();
        if (closing) {
            refuse(call, origin, UNAVAILABLE, new WarningHeader("the client is closing"));
        }
        return closing;
    }

    private void takeShortData(
            Invitation call,
            Origin origin,
            Service service,
            Optional<String> sessionName,
            Optional<String> keyManagement,
            Supplier<Leg> newLeg,
            BiConsumer<Leg, Leg.Role> accept) {
        if (refusesAll(call, origin)) {
            return;
        }
        if (!terminal.options.takesShortData() && (service.isOneShot() || terminal.options.onSession == null)) {
            refuse(call, origin, UNAVAILABLE, new WarningHeader("this client takes no short data"));
            return;
        }
        EndToEnd endToEnd = endToEnd(call, origin, keyManagement);
        if (endToEnd == null) {
            return;
        }
        if (service.isOneShot()) {
            Leg leg = newLeg.get();
            accept.accept(leg, new SdsReceiver(terminal, leg, origin, Optional.empty(), endToEnd));
        } else {
            join(
                    origin,
                    sessionName.map(name -> new SessionName(origin, name)),
                    session -> session.communication.accept(newLeg, endToEnd, accept));
        }
    }

    /** @param joined gives the new leg to a session, unless that is ending */
    private void join(Origin origin, Optional<SessionName> name, Predicate<SdsSession> joined) {
        if (name.map(resumable::get).filter(joined).isPresent()) {
            return;
        }
        SdsSession session = new SdsSession(
                terminal,
                origin.peer(),
                origin.user().orElseThrow(),
                new Communication.Successor.Awaited(name.isPresent()));
        name.ifPresent(known -> {
            resumable.put(known, session);
            session.communication.whenEnded(cause -> resumable.remove(known, session));
        });
        Consumer<SdsSession> handler = terminal.options.onSession;
        if (joined.test(session) && handler != null) {
            terminal.threads.handle(() -> handler.accept(session));
        }
    }

    private void offerFile(IncomingCall call, Origin origin, MsrpDescription offer, McdataBodies bodies) {
        if (terminal.options.downloads == null) {
            refuse(call, origin, UNAVAILABLE, new WarningHeader("this client takes no files"));
            return;
        }
        List<FdSignalling> signalling;
        try {
            signalling = terminal.hop.open(bodies).signalling(FdSignalling.class);
        } catch (PayloadException | MalformedMessageException e) {
            refuse(call, origin, FORBIDDEN, new WarningHeader("the signalling is refused: " + e.getMessage()));
            return;
        }
        if (signalling.isEmpty()) {
            refuseIncomplete(call, origin);
            return;
        }
        EndToEnd endToEnd = endToEnd(call, origin, offer.keyManagement());
        if (endToEnd == null) {
            return;
        }
        DownloadFolder folder = new DownloadFolder(terminal.options.downloads);
        FileOffer file = new FileOffer(terminal, call, offer, origin, signalling.get(0), folder, endToEnd);
        terminal.downloads.offered(file);
        if (file.offset == 0 && terminal.downloads.of(file).isEmpty()) {
            decide(file);
        } else {
            terminal.threads.work(() -> {
                if (!file.answerAsKnown()) {
                    decide(file);
                }
            });
        }
    }

    private void decide(FileOffer file) {
        Consumer<FileOffer> handler = terminal.options.onFileOffer;
        if (handler == null || file.signalling().mandatoryDownload()) {
            file.accept();
            return;
        }
        ask(() -> handler.accept(file), file::decline);
    }

    private void offerTunnel(IncomingCall call, Origin origin, String sdp) {
        Consumer<TunnelOffer> handler = terminal.options.onTunnel;
        if (handler == null) {
            refuse(call, origin, UNAVAILABLE, new WarningHeader("this client takes no tunnels"));
        } else if (!refusesAll(call, origin)) {
            try {
                TunnelDescription description = TunnelDescription.parse(sdp);
                TunnelPort.check(terminal.sip.localAddress(), description.end());
                TunnelOffer offer =
                        new TunnelOffer(terminal, call, origin.user().orElseThrow(), description);
                ask(() -> handler.accept(offer), offer::decline);
            } catch (UnacceptableSdpException e) {
                refuse(call, origin, NOT_ACCEPTABLE, new WarningHeader(String.valueOf(e.getMessage())));
            }
        }
    }

    private void ask(Runnable handler, Runnable decline) {
        terminal.threads.handle(() -> {
            try {
                handler.run();
            } catch (RuntimeException e) {
                decline.run();
                throw e;
            }
        });
    }

    /** Null if the call has been refused for its key. */
    private @Nullable EndToEnd endToEnd(Invitation call, Origin origin, Optional<String> keyManagement) {
        try {
            return EndToEnd.called(terminal, origin, keyManagement);
        } catch (McdataException e) {
            refuse(call, origin, NOT_ACCEPTABLE, new WarningHeader(String.valueOf(e.getMessage())));
            return null;
        }
    }

    private void refuseIncomplete(Invitation call, Origin origin) {
        refuse(call, origin, WarningCode.BODIES_MISSING.status(), WarningHeader.of(WarningCode.BODIES_MISSING));
    }

    private void refuse(Invitation call, Origin origin, int status, WarningHeader warning) {
        call.refuse(status, warning);
        terminal.problem("refused a call from " + origin + ": " + warning.text());
    }

    @Override
    public boolean messaged(McdataBodies bodies) {
        Optional<McdataId> notifier = bodies.info().flatMap(McdataInfo::callingUser);
        List<IdentifiedMessage> messages;
        try {
            messages = terminal.hop.open(bodies).signalling(IdentifiedMessage.class);
        } catch (PayloadException | MalformedMessageException e) {
            terminal.problem("refused a notification: " + e.getMessage());
            return false;
        }
        List<Disposition> dispositions = messages.stream()
                .flatMap(message -> Disposition.of(message, notifier).stream())
                .toList();
        dispositions.forEach(terminal.deliveries::notified);
        return !dispositions.isEmpty();
    }

    @Override
    public Optional<CompletableFuture<?>> aboutBearers(List<MimeBody> parts, String function)
            throws MalformedMessageException {
        return terminal.broadcast.isEmpty()
                ? Optional.empty()
                : terminal.broadcast.get().messages.take(parts, function);
    }

    @Override
    public void registrationFailing(SipFailure cause) {
        terminal.problem(cause.during("cannot refresh the registration").cause());
    }
}
