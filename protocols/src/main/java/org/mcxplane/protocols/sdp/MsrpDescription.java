package org.mcxplane.protocols.sdp;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.mcxplane.protocols.mcdata.MediaTypes;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.msrp.MsrpPath;
import org.mcxplane.protocols.text.Printable;

/** What the other end's offer or answer says of its MSRP stream. Without CEMA, {@code c=} and the port do not count. */
public final class MsrpDescription {
    static final String PROTOCOL = "TCP/MSRP";

    private static final List<String> USABLE_TYPES = List.of(
            "*",
            "*/*",
            "application/*",
            "multipart/*",
            MediaTypes.MULTIPART_MIXED,
            MediaTypes.SIGNALLING,
            MediaTypes.PAYLOAD,
            MediaTypes.FILE);

    private final List<MediaSection> sections;
    private final int index;
    private final List<Attribute> attributes;
    private final MsrpPath path;
    private final Optional<FileTransfer> file;

    private MsrpDescription(List<MediaSection> sections, int index) throws UnacceptableSdpException {
        this.sections = sections;
        this.index = index;
        attributes = sections.get(index).attributes();
        path = readPath(attributes);
        file = FileTransfer.read(attributes);
    }

    /** Reads the first MSRP stream over plain TCP. */
    public static MsrpDescription parse(String sdp) throws UnacceptableSdpException {
        List<MediaSection> sections = MediaSection.readAll(sdp);
        for (int i = 0; i < sections.size(); i++) {
            if (sections.get(i).carriesMessagesOver(PROTOCOL)) {
                return new MsrpDescription(sections, i);
            }
        }
        throw new UnacceptableSdpException(
                sections.stream().anyMatch(section -> section.carriesMessagesOver("TCP/TLS/MSRP"))
                        ? "MSRP over TLS is not supported: expected " + PROTOCOL
                        : "the SDP has no MSRP stream: expected m=message PORT " + PROTOCOL
                                + " *, with a port above 0");
    }

    /** Reads an offer, and checks that it suits the service. */
    public static MsrpDescription parseOffer(Service service, String sdp) throws UnacceptableSdpException {
        MsrpDescription offer = parse(sdp);
        if (service.isOneShot() && !offer.direction().sends()) {
            throw new UnacceptableSdpException("the offer does not send: expected a=sendonly");
        }
        String types = Attribute.find(offer.attributes, "accept-types").orElse("*");
        if (service != Service.FILE_DISTRIBUTION
                && Arrays.stream(types.toLowerCase(Locale.ROOT).split("\\s+")).noneMatch(USABLE_TYPES::contains)) {
            throw new UnacceptableSdpException(
                    "a=accept-types has " + Printable.quoted(types) + ": expected " + MediaTypes.SIGNALLING);
        }
        return offer;
    }

    private static MsrpPath readPath(List<Attribute> attributes) throws UnacceptableSdpException {
        String text = Attribute.find(attributes, "path")
                .orElseThrow(() -> new UnacceptableSdpException("the MSRP stream has no a=path"));
        MsrpPath path;
        try {
            path = MsrpPath.parse(text);
        } catch (IllegalArgumentException e) {
            throw new UnacceptableSdpException("a=path: " + e.getMessage());
        }
        if (path.nextHop().secure() || !path.nextHop().transport().equals("tcp")) {
            throw new UnacceptableSdpException(
                    "a=path has " + Printable.quoted(text) + ": only msrp: over plain tcp is supported");
        }
        return path;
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
        return Attribute.find(attributes, "key-mgmt");
    }

    /** Empty for {@code holdconn} too, which counts as absent (RFC 6135 4.2.1). */
    Optional<Setup> setup() {
        return Attribute.find(attributes, "setup").flatMap(value -> named(Setup.values(), value));
    }

    Direction direction() {
        return attributes.stream()
                .flatMap(attribute -> named(Direction.values(), attribute.name()).stream())
                .findFirst()
                .orElse(Direction.SENDRECV);
    }

    private static <E extends Enum<E>> Optional<E> named(E[] constants, String name) {
        return Arrays.stream(constants)
                .filter(constant -> constant.name().equalsIgnoreCase(name))
                .findFirst();
    }

    /** The media sections of an answer: the given one in the MSRP stream's place, and all others turned down. */
    List<String> answerSections(String msrpSection) {
        return IntStream.range(0, sections.size())
                .mapToObj(i -> i == index ? msrpSection : sections.get(i).rejection())
                .toList();
    }
}
