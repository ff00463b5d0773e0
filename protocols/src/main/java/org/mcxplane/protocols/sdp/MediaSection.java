package org.mcxplane.protocols.sdp;

import gov.nist.javax.sdp.fields.AttributeField;
import io.netty.util.NetUtil;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.sdp.Media;
import javax.sdp.MediaDescription;
import javax.sdp.SdpException;
import javax.sdp.SdpFactory;
import javax.sdp.SessionDescription;
import org.jspecify.annotations.Nullable;
import org.mcxplane.protocols.text.Printable;

/**
 * An {@code m=} line of an SDP.
 *
 * @param connection the value of its {@code c=} line, else of the session's, else empty
 * @param attributes its own, then those of the session, so that the first of a name is the one that holds
 */
record MediaSection(
        String media, int port, String protocol, String formats, String connection, List<Attribute> attributes) {
    private static final int MAX_LENGTH = 32 << 10;
    private static final int MAX_PORT = 65_535;
    private static final Pattern LINE = Pattern.compile("[a-z]=[^\\x00]*");
    private static final Pattern ATTRIBUTE = Pattern.compile("a=[\\w!#$%&'*+.^`{|}~-]+(:.*)?", Pattern.DOTALL);
    private static final Pattern CONNECTION = Pattern.compile("(?i)\\s*IN\\s+IP[46]\\s+\\[?([\\w.:-]+)]?");
    private static final Pattern MEDIA =
            Pattern.compile("m=[\\w.+-]+ +\\d{1,5}(/\\d{1,5})? +[\\w.+-]+(/[\\w.+-]+){0,4} +[\\w*.+-][\\w*.+ -]*");

    /** The media sections of an SDP, in order. */
    static List<MediaSection> readAll(String sdp) throws UnacceptableSdpException {
        try {
            SessionDescription session = SdpFactory.getInstance().createSessionDescription(checked(sdp));
            List<MediaSection> sections = new ArrayList<>();
            List<String> connections = connections(sdp);
            for (Object description : session.getMediaDescriptions(true)) {
                sections.add(read((MediaDescription) description, session, connections.get(sections.size() + 1)));
            }
            return sections;
        } catch (SdpException e) {
            throw new UnacceptableSdpException(
                    "the SDP is malformed: " + Printable.quoted(String.valueOf(e.getMessage())));
        }
    }

    /** The lines that we use. javax.sdp skips a line that it cannot read, so each is checked before it sees them. */
    private static String checked(String sdp) throws UnacceptableSdpException {
        if (sdp.length() > MAX_LENGTH) {
            throw new UnacceptableSdpException("the SDP is over the limit of " + MAX_LENGTH + " characters");
        }
        List<String> lines =
                sdp.lines().map(String::strip).filter(line -> !line.isEmpty()).toList();
        if (lines.isEmpty() || !lines.get(0).equals("v=0")) {
            throw new UnacceptableSdpException("the SDP does not start with v=0");
        }
        StringBuilder used = new StringBuilder("v=0\r\n");
        for (String line : lines) {
            Pattern syntax = line.startsWith("m=") ? MEDIA : line.startsWith("a=") ? ATTRIBUTE : LINE;
            if (!syntax.matcher(line).matches() || line.indexOf(0) >= 0) {
                throw new UnacceptableSdpException("the SDP line " + Printable.quoted(line) + " is malformed");
            }
            if (syntax != LINE) {
                boolean emptyValue = syntax == ATTRIBUTE && line.indexOf(':') == line.length() - 1;
                used.append(line, 0, line.length() - (emptyValue ? 1 : 0)).append("\r\n");
            }
        }
        return used.toString();
    }

    /** The session's, then that of each media section. They stay text, since MSRP needs them only under CEMA. */
    private static List<String> connections(String sdp) {
        List<String> values = new ArrayList<>(List.of(""));
        sdp.lines().map(String::strip).forEach(line -> {
            if (line.startsWith("m=")) {
                values.add(values.get(0));
            } else if (line.startsWith("c=")) {
                values.set(values.size() - 1, line.substring(2));
            }
        });
        return values;
    }

    private static MediaSection read(MediaDescription description, SessionDescription session, String connection)
            throws SdpException, UnacceptableSdpException {
        Media line = description.getMedia();
        if (line.getMediaPort() > MAX_PORT) {
            throw new UnacceptableSdpException("the SDP's port " + line.getMediaPort() + " is over " + MAX_PORT);
        }
        List<?> formats = line.getMediaFormats(true);
        List<Attribute> attributes = new ArrayList<>();
        addAll(description.getAttributes(true), attributes);
        addAll(session.getAttributes(true), attributes);
        return new MediaSection(
                line.getMediaType(),
                line.getMediaPort(),
                line.getProtocol(),
                formats.stream().map(Object::toString).collect(Collectors.joining(" ")),
                connection,
                List.copyOf(attributes));
    }

    private static void addAll(@Nullable List<?> fields, List<Attribute> attributes) throws SdpException {
        for (Object field : Objects.requireNonNullElse(fields, List.of())) {
            AttributeField attribute = (AttributeField) field;
            attributes.add(new Attribute(attribute.getName(), Objects.requireNonNullElse(attribute.getValue(), "")));
        }
    }

    /** The address of {@code c=} with the port of {@code m=}, not resolved. */
    InetSocketAddress address() throws UnacceptableSdpException {
        Matcher parts = CONNECTION.matcher(connection);
        if (!parts.matches()) {
            throw new UnacceptableSdpException(
                    "c= is " + Printable.quoted(connection) + ": expected IN IP4 or IN IP6, and an address");
        }
        return InetSocketAddress.createUnresolved(parts.group(1), port);
    }

    /** Empty unless {@code c=} has a multicast address in figures, and the stream is not switched off. */
    Optional<InetSocketAddress> multicastAddress() {
        Matcher parts = CONNECTION.matcher(connection.replaceFirst("/.*", ""));
        return Optional.ofNullable(
                        parts.matches() ? NetUtil.createInetAddressFromIpAddressString(parts.group(1)) : null)
                .filter(address -> address.isMulticastAddress() && port != 0)
                .map(address -> new InetSocketAddress(address, port));
    }

    /** Whether it is a message stream that is not switched off, over this protocol. */
    boolean carriesMessagesOver(String wanted) {
        return port != 0
                && media.equalsIgnoreCase("message")
                && protocol.toUpperCase(Locale.ROOT).equals(wanted);
    }

    Direction direction() {
        return attributes.stream()
                .flatMap(attribute -> Attribute.named(Direction.values(), attribute.name()).stream())
                .findFirst()
                .orElse(Direction.SENDRECV);
    }

    /** The lines of an answer that turn down every stream but the one that we take. */
    static List<String> rejections(List<MediaSection> offered, int taken) {
        return List.copyOf(IntStream.range(0, offered.size())
                .filter(i -> i != taken)
                .mapToObj(i -> offered.get(i).rejection())
                .toList());
    }

    /** The media sections of an answer: ours in the place of the stream that we take, among those lines. */
    static List<String> answers(List<String> rejections, int taken, String ours) {
        List<String> sections = new ArrayList<>(rejections);
        sections.add(taken, ours);
        return List.copyOf(sections);
    }

    /** The line that turns this stream down (RFC 3264 6). */
    private String rejection() {
        return "m=" + media + " 0 " + protocol + ' ' + formats;
    }
}
