package org.mcxplane.protocols.sdp;

import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.mcxplane.protocols.mcdata.MediaTypes;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.msrp.MsrpPath;
import org.mcxplane.protocols.msrp.MsrpUri;
import org.mcxplane.protocols.msrp.Remote;

/**
 * Our end of the offers and answers of one dialog (TS 24.282 9.2.3, 9.2.4 and 10.2.5). A later exchange may give the
 * peer a new path (RFC 4975 8.4); only such an offer may change who connects.
 */
public final class OfferAnswer implements Negotiation {
    private static final String KEY_MANAGEMENT = "key-mgmt";

    private final Service service;
    private final Direction wanted;
    private final OwnSdp own = new OwnSdp();

    private LocalEnd local;
    private List<Attribute> extras;
    private Optional<String> broadcast = Optional.empty();
    private Setup setup;
    private boolean cema;
    private long fileOffset;
    private @Nullable MsrpDescription remote;

    private OfferAnswer(Service service, LocalEnd local, Direction oneShot, Setup setup, List<Attribute> extras) {
        this.service = service;
        this.local = local;
        this.wanted = service.isOneShot() ? oneShot : Direction.SENDRECV;
        this.setup = setup;
        this.extras = List.copyOf(extras);
        cema = !local.behindRelay();
    }

    /**
     * Starts as the offerer: send {@link #localSdp}, then call {@link #takeAnswer}.
     *
     * @param setup {@code ACTPASS}, or {@code ACTIVE} for an end that cannot be connected to
     */
    public static OfferAnswer offering(
            Service service, LocalEnd local, Setup setup, Optional<FileTransfer> file, Optional<String> keyManagement) {
        List<Attribute> extras = new ArrayList<>();
        file.ifPresent(transfer -> extras.addAll(transfer.offerAttributes()));
        keyManagement.ifPresent(value -> extras.add(new Attribute(KEY_MANAGEMENT, value)));
        OfferAnswer end = new OfferAnswer(service, local, Direction.SENDONLY, setup, extras);
        end.fileOffset = file.map(FileTransfer::offset).orElse(0L);
        end.describe(List.of(end.msrpSection(end.wanted)));
        return end;
    }

    /**
     * Starts as the answerer: {@link #localSdp} is the answer.
     *
     * @param local on the transport of the offer
     * @param offer from {@link MsrpDescription#parseOffer}
     * @param preferred {@code ACTIVE} or {@code PASSIVE}: our role if the offer leaves the choice
     */
    public static OfferAnswer answering(Service service, LocalEnd local, Setup preferred, MsrpDescription offer) {
        List<Attribute> extras =
                offer.file().map(FileTransfer::answerAttributes).orElse(List.of());
        // Without a=setup the offerer connects (RFC 4975 5.4).
        Setup role = facing(offer.setup().orElse(Setup.ACTIVE), preferred);
        OfferAnswer end = new OfferAnswer(service, local, Direction.RECVONLY, role, extras);
        end.answer(offer);
        return end;
    }

    private static Setup facing(Setup remote, Setup ifOpen) {
        return switch (remote) {
            case ACTIVE -> Setup.PASSIVE;
            case PASSIVE -> Setup.ACTIVE;
            case ACTPASS -> ifOpen;
        };
    }

    /**
     * Adds {@code a=mcx-broadcast} to our first offer, or to our first answer if the offer has it.
     *
     * @param token the server's name for the communication on the air; the empty text for a client
     */
    public synchronized void addBroadcast(String token) {
        if (remote == null) {
            broadcast = Optional.of(token);
            describe(List.of(msrpSection(wanted)));
        } else if (remote.broadcast().isPresent()) {
            broadcast = Optional.of(token);
            describe(remote.answerSections(msrpSection(wanted.facing(remote.direction()))));
        }
    }

    /** The other end's {@code a=mcx-broadcast}. Known after the first answer. */
    public synchronized Optional<String> remoteBroadcast() {
        return remote().broadcast();
    }

    /** Whether both ends have {@code a=mcx-broadcast}. Known after the first answer. */
    public synchronized boolean confirmsBroadcast() {
        return broadcast.isPresent() && remoteBroadcast().isPresent();
    }

    @Override
    public synchronized String localSdp() {
        return own.text();
    }

    /** Makes {@link #localSdp} the offer for the next communication of a pre-established session. */
    public synchronized void offerAgain(LocalEnd next, Optional<String> keyManagement) {
        local = next;
        extras = keyManagement
                .map(value -> List.of(new Attribute(KEY_MANAGEMENT, value)))
                .orElse(List.of());
        describe(remote().answerSections(msrpSection(wanted)));
    }

    @Override
    public synchronized void takeAnswer(String sdp) throws UnacceptableSdpException {
        MsrpDescription answer = MsrpDescription.parse(service, sdp, Set.of(local.transport()));
        if (remote == null) {
            Setup role = facing(answer.setup().orElse(Setup.PASSIVE), Setup.ACTIVE);
            if (setup != Setup.ACTPASS && setup != role) {
                throw new UnacceptableSdpException("the answer's a=setup takes the same role as the offer's");
            }
            if (service.isOneShot() && !answer.direction().receives()) {
                throw new UnacceptableSdpException("the answer does not receive: expected a=recvonly");
            }
            // An end that ignores the range would take the rest for the file.
            if (answer.file().map(FileTransfer::offset).orElse(0L) != fileOffset) {
                throw new UnacceptableSdpException("the answer's a=file-range is not the offer's");
            }
            setup = role;
        } else {
            requireSameRole(answer);
        }
        remote = answer;
    }

    @Override
    public synchronized String answerAgain(String sdp) throws UnacceptableSdpException {
        MsrpDescription offer = MsrpDescription.parse(service, sdp, Set.of(local.transport()));
        if (offer.path().equals(remotePath())) {
            requireSameRole(offer);
        } else {
            setup = facing(offer.setup().orElse(Setup.ACTIVE), setup);
        }
        answer(offer);
        return localSdp();
    }

    /** For an end that cannot follow a peer to a new path: call it before taking a later offer or answer. */
    public synchronized void requireSamePath(String sdp) throws UnacceptableSdpException {
        if (remote != null
                && !MsrpDescription.parse(service, sdp, Set.of(local.transport()))
                        .path()
                        .equals(remote.path())) {
            throw new UnacceptableSdpException("a=path has changed, but this end cannot move a running MSRP session");
        }
    }

    private void requireSameRole(MsrpDescription next) throws UnacceptableSdpException {
        if (next.setup().filter(setup::equals).isPresent()) {
            throw new UnacceptableSdpException("a=setup has changed, but a running MSRP session keeps its connection");
        }
    }

    private synchronized void answer(MsrpDescription offer) {
        remote = offer;
        // RFC 6714 4.3: a relay that opens the connection would go round a middlebox.
        boolean relayConnects = offer.path().hasRelay() && offer.setup().orElse(Setup.ACTIVE) == Setup.ACTIVE;
        cema = offer.anchor().isPresent() && !local.behindRelay() && !relayConnects;
        describe(offer.answerSections(msrpSection(wanted.facing(offer.direction()))));
    }

    private synchronized void describe(List<String> next) {
        own.describe(local.path().nextHop().host(), next);
    }

    private synchronized String msrpSection(Direction direction) {
        // TS 24.282 10.2.5.2.1 lists only the signalling type for a file, yet the SEND carries the file type.
        String content = service == Service.FILE_DISTRIBUTION ? MediaTypes.FILE : MediaTypes.PAYLOAD;
        List<String> lines = new ArrayList<>(List.of(
                "m=message " + local.path().nextHop().port() + ' ' + local.transport().protocol + " *",
                "a=" + direction.name().toLowerCase(Locale.ROOT),
                "a=path:" + local.path(),
                "a=accept-types:" + MediaTypes.SIGNALLING + ' ' + content,
                "a=setup:" + setup.name().toLowerCase(Locale.ROOT)));
        if (cema) {
            lines.add("a=" + MsrpDescription.CEMA);
        }
        local.fingerprint()
                .filter(any -> local.transport() == Transport.TLS)
                .ifPresent(fingerprint -> lines.add("a=fingerprint:" + fingerprint));
        broadcast.ifPresent(token -> lines.add(new Attribute(MsrpDescription.BROADCAST, token).line()));
        extras.forEach(attribute -> lines.add(attribute.line()));
        return String.join("\r\n", lines);
    }

    /** @throws IllegalStateException before the first answer */
    public synchronized MsrpPath remotePath() {
        return remote().path();
    }

    /**
     * Where an active end connects, not resolved: to {@code c=} and the port if both ends use CEMA (RFC 6714 4.2, 4.3),
     * else to the first URI of the path.
     */
    public synchronized InetSocketAddress nextHop() {
        MsrpUri hop = remotePath().nextHop();
        return remote().anchor()
                .filter(any -> cema)
                .orElseGet(() -> InetSocketAddress.createUnresolved(hop.host(), hop.port()));
    }

    /**
     * The other end, for {@link org.mcxplane.protocols.msrp.MsrpSession#start}.
     *
     * @param connectTo {@link #nextHop} resolved, if and only if we are {@link #isActive active}
     */
    public synchronized Remote agreed(Optional<InetSocketAddress> connectTo) {
        return connectTo
                .map(address -> Remote.at(remotePath(), address))
                .orElseGet(() -> Remote.awaited(remotePath()))
                .withFingerprints(remote().fingerprints());
    }

    /** Whether we open the connection. Known after the first answer. */
    public synchronized boolean isActive() {
        return setup == Setup.ACTIVE;
    }

    /** Whether the agreed direction lets us send messages. */
    public synchronized boolean sends() {
        return wanted.facing(remote().direction()).sends();
    }

    private MsrpDescription remote() {
        if (remote == null) {
            throw new IllegalStateException("the offer has not been answered yet");
        }
        return remote;
    }
}
