package org.mcxplane.protocols.sdp;

import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.mcxplane.protocols.gre.TunnelEnd;
import org.mcxplane.protocols.text.Printable;

/** What the other end's offer or answer says of its GRE-in-UDP stream (TS 24.582 13.5.2, 13.6.2). */
public final class TunnelDescription implements Description {
    static final String FORMAT = "MCDATA";

    /** The grammar spells it s-port and the prose sport. The example has the bare word, which gives no port. */
    private static final Pattern SOURCE_PORT =
            Pattern.compile("(?i)[\\s;,]mcdata-ipconn(?:-s-?port)?\\s*+=\\s*+([^\\s;,]*+)");

    private static final int MAX_PORT = 65_535;

    private final String text;
    private final List<MediaSection> sections;
    private final MediaSection stream;
    private final TunnelEnd end;

    private TunnelDescription(String text, List<MediaSection> sections, MediaSection stream, TunnelEnd end) {
        this.text = text;
        this.sections = sections;
        this.stream = stream;
        this.end = end;
    }

    /** Reads the first tunnel stream. */
    public static TunnelDescription parse(String sdp) throws UnacceptableSdpException {
        return parse(sdp, null);
    }

    /**
     * The same within a dialog, where {@code c=0.0.0.0} is a hold of the end as it was (RFC 3264 8.4).
     *
     * @param last null if the other end has not been described yet
     */
    public static TunnelDescription parse(String sdp, @Nullable TunnelEnd last) throws UnacceptableSdpException {
        List<MediaSection> sections = MediaSection.readAll(sdp);
        MediaSection stream = sections.stream()
                .filter(TunnelDescription::isTunnel)
                .findFirst()
                .orElseThrow(() -> new UnacceptableSdpException(
                        "the SDP has no tunnel with a port above 0: expected m=application PORT udp " + FORMAT));
        InetAddress host =
                NetUtil.createInetAddressFromIpAddressString(stream.address().getHostString());
        TunnelEnd end = last != null && host != null && host.isAnyLocalAddress()
                ? new TunnelEnd(last.address(), last.sourcePort(), false)
                : new TunnelEnd(
                        address(stream, host),
                        sourcePort(stream),
                        stream.direction().receives());
        return new TunnelDescription(sdp, sections, stream, end);
    }

    private static boolean isTunnel(MediaSection section) {
        return section.port() != 0
                && section.media().equalsIgnoreCase("application")
                && section.protocol().equalsIgnoreCase("udp")
                && Arrays.stream(section.formats().split(" ")).anyMatch(FORMAT::equalsIgnoreCase);
    }

    private static InetSocketAddress address(MediaSection stream, @Nullable InetAddress address)
            throws UnacceptableSdpException {
        if (address == null || address.isAnyLocalAddress() || address.isMulticastAddress()) {
            throw new UnacceptableSdpException("c= has "
                    + Printable.quoted(stream.address().getHostString()) + ": expected the IP address of one host");
        }
        return new InetSocketAddress(address, stream.port());
    }

    private static OptionalInt sourcePort(MediaSection stream) throws UnacceptableSdpException {
        for (Attribute attribute : stream.attributes()) {
            Matcher parameter = SOURCE_PORT.matcher(attribute.value());
            if (attribute.name().equals("fmtp") && parameter.find()) {
                String value = parameter.group(1);
                int port = value.matches("[0-9]{1,9}") ? Integer.parseInt(value) : 0;
                if (port < 1 || port > MAX_PORT) {
                    throw new UnacceptableSdpException(
                            "the tunnel's source port is " + Printable.quoted(value) + ": expected 1 to " + MAX_PORT);
                }
                return OptionalInt.of(port);
            }
        }
        return OptionalInt.empty();
    }

    /** The whole SDP, as it was read. */
    public String text() {
        return text;
    }

    public TunnelEnd end() {
        return end;
    }

    /** Whether both say the same, whatever version their {@code o=} lines give. */
    public boolean saysSameAs(TunnelDescription other) {
        return sections.equals(other.sections);
    }

    Direction direction() {
        return stream.direction();
    }

    List<String> answerSections(String tunnelSection) {
        int index = sections.indexOf(stream);
        return MediaSection.answers(MediaSection.rejections(sections, index), index, tunnelSection);
    }
}
