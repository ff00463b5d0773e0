package org.mcxplane.protocols.sdp;

import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.mcxplane.protocols.mcdata.MediaTypes;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.msrp.MsrpPath;
import org.mcxplane.protocols.text.Printable;
import org.mcxplane.protocols.tls.Fingerprint;

/** What the other end's offer or answer says of its MSRP stream. Without CEMA, {@code c=} and the port do not count. */
public final class MsrpDescription implements Description {
    static final String CEMA = "msrp-cema";

    /** Our own: a client confirms what it hears on a bearer, and a server names the communication there. */
    static final String BROADCAST = "mcx-broadcast";

    private static final Pattern SPACE = Pattern.compile("\\s+");
    private static final List<String> USABLE_TYPES = List.of(
            "*",
            "*/*",
            "application/*",
            "multipart/*",
            MediaTypes.MULTIPART_MIXED,
            MediaTypes.SIGNALLING,
            MediaTypes.PAYLOAD,
            MediaTypes.FILE);

    private final Optional<String> text;
    /** How an answer would turn down each stream but this one. The sections themselves would weigh on every session. */
    private final List<String> rejections;

    private final int index;
    private final Direction direction;
    private final Optional<Setup> setup;
    private final Optional<String> keyManagement;
    private final Optional<String> broadcast;
    private final Optional<String> unusableTypes;
    private final MsrpPath path;
    private final Optional<InetSocketAddress> anchor;
    private final List<Fingerprint> fingerprints;
    private final Optional<FileTransfer> file;

    private MsrpDescription(Optional<String> text, List<MediaSection> sections, int index, Transport transport)
            throws UnacceptableSdpException {
        this.text = text;
        rejections = MediaSection.rejections(sections, index);
        this.index = index;
        List<Attribute> attributes = sections.get(index).attributes();
        direction = sections.get(index).direction();
        setup = Attribute.find(attributes, "setup").flatMap(value -> Attribute.named(Setup.values(), value));
        keyManagement = Attribute.find(attributes, "key-mgmt");
        broadcast = Attribute.find(attributes, BROADCAST);
        unusableTypes = Attribute.find(attributes, "accept-types")
                .filter(types ->
                        SPACE.splitAsStream(types.toLowerCase(Locale.ROOT)).noneMatch(USABLE_TYPES::contains));
        path = readPath(attributes, transport);
        anchor = Attribute.find(attributes, CEMA).isPresent()
                ? Optional.of(sections.get(index).address())
                : Optional.empty();
        fingerprints = transport == Transport.TLS ? readFingerprints(attributes) : List.of();
        file = FileTransfer.read(attributes);
    }

    /** Reads the first MSRP stream over a transport that we take, and one over TLS before any other. */
    public static MsrpDescription parse(Service service, String sdp, Set<Transport> taken)
            throws UnacceptableSdpException {
        Optional<String> text = Optional.of(sdp).filter(any -> service == Service.FILE_DISTRIBUTION);
        List<MediaSection> sections = MediaSection.readAll(sdp);
        String problem = "the SDP has no MSRP stream with a port above 0";
        for (Transport transport : Transport.values()) {
            for (int i = 0; i < sections.size(); i++) {
                if (sections.get(i).carriesMessagesOver(transport.protocol)) {
                    if (taken.contains(transport)) {
                        return new MsrpDescription(text, sections, i, transport);
                    }
                    problem = "MSRP over " + transport + " is not taken here";
                }
            }
        }
        throw new UnacceptableSdpException(problem + ": expected m=message PORT "
                + taken.stream().sorted().map(transport -> transport.protocol).collect(Collectors.joining(" or "))
                + " *");
    }

    /** Reads an offer, and checks that it suits the service. */
    public static MsrpDescription parseOffer(Service service, String sdp, Set<Transport> taken)
            throws UnacceptableSdpException {
        MsrpDescription offer = parse(service, sdp, taken);
        if (service.isOneShot() && !offer.direction().sends()) {
            throw new UnacceptableSdpException("the offer does not send: expected a=sendonly");
        }
        if (service != Service.FILE_DISTRIBUTION && offer.unusableTypes.isPresent()) {
            throw new UnacceptableSdpException("a=accept-types has " + Printable.quoted(offer.unusableTypes.get())
                    + ": expected " + MediaTypes.SIGNALLING);
        }
        return offer;
    }

    private static MsrpPath readPath(List<Attribute> attributes, Transport transport) throws UnacceptableSdpException {
        String text = Attribute.find(attributes, "path")
                .orElseThrow(() -> new UnacceptableSdpException("the MSRP stream has no a=path"));
        MsrpPath path;
        try {
            path = MsrpPath.parse(text);
        } catch (IllegalArgumentException e) {
            throw new UnacceptableSdpException("a=path: " + e.getMessage());
        }
        if (Transport.of(path.nextHop()) != transport
                || !path.nextHop().transport().equals("tcp")) {
            throw new UnacceptableSdpException("a=path has " + Printable.quoted(text) + ": expected "
                    + (transport == Transport.TLS ? "msrps:" : "msrp:") + " and ;tcp for " + transport.protocol);
        }
        return path;
    }

    /** Those with a hash function that we lack are skipped, unless that would leave the peer unchecked (RFC 8122 5.1). */
    private static List<Fingerprint> readFingerprints(List<Attribute> attributes) throws UnacceptableSdpException {
        List<Fingerprint> fingerprints = new ArrayList<>();
        String problem = null;
        for (Attribute attribute : attributes) {
            try {
                if (attribute.name().equalsIgnoreCase("fingerprint")) {
                    fingerprints.add(Fingerprint.parse(attribute.value()));
                }
            } catch (IllegalArgumentException e) {
                problem = "a=fingerprint: " + e.getMessage();
            }
        }
        if (fingerprints.isEmpty() && problem != null) {
            throw new UnacceptableSdpException(problem);
        }
        return List.copyOf(fingerprints);
    }

    /** What {@code c=} and the port say, if it supports CEMA. A middlebox may have put itself there (RFC 6714). */
    Optional<InetSocketAddress> anchor() {
        return anchor;
    }

    List<Fingerprint> fingerprints() {
        return fingerprints;
    }

    public Transport transport() {
        return Transport.of(path.nextHop());
    }

    /** The whole SDP as it was read, for a file, which may be stored with it. A session does not keep it. */
    public Optional<String> text() {
        return text;
    }

    public MsrpPath path() {
        return path;
    }

    /** Empty if there is no {@code a=file-selector}. */
    public Optional<FileTransfer> file() {
        return file;
    }

    /** The value of {@code a=key-mgmt} (RFC 4567), which a server passes on unchanged. */
    public Optional<String> keyManagement() {
        return keyManagement;
    }

    /** The value of {@code a=mcx-broadcast}: a server's token, or the empty text from a client. */
    public Optional<String> broadcast() {
        return broadcast;
    }

    /** Empty for {@code holdconn} too, which counts as absent (RFC 6135 4.2.1). */
    Optional<Setup> setup() {
        return setup;
    }

    Direction direction() {
        return direction;
    }

    List<String> answerSections(String msrpSection) {
        return MediaSection.answers(rejections, index, msrpSection);
    }
}
