package org.mcxplane.protocols.mcdata;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** One Payload information element (TS 24.282 15.2.13). */
public record Payload(Type type, Octets data) {
    /** The most data in one element: its length also counts the content type. */
    public static final int MAX_DATA = InformationElement.MAX_LENGTH - 1;

    /** The payload content type (table 15.2.13-2). */
    public enum Type {
        TEXT(1),
        BINARY(2),
        HYPERLINKS(3),
        FILE_URL(4),
        /** See {@link Location}. */
        LOCATION(5),
        /** Two octets: the number of a status that the group document defines. */
        ENHANCED_STATUS(6),
        INTERWORKING(7),
        /** Two octets, as in TS 23.032 6.3. */
        LOCATION_ALTITUDE(8),
        /** A length octet, then {@code yyyy-mm-dd hh:mm:ss.fffff}. */
        LOCATION_TIMESTAMP(9),
        /** The IANA MIBenum of a character set in two octets, then text in that set. */
        CODED_TEXT(10);

        private final int code;

        Type(int code) {
            this.code = code;
        }
    }

    public Payload {
        if (data.length() > MAX_DATA) {
            throw new IllegalArgumentException(
                    "a payload holds at most " + MAX_DATA + " octets, not " + data.length() + ": use Payload.split");
        }
    }

    public static Payload of(Type type, byte[] data) {
        return new Payload(type, Octets.of(data));
    }

    /** As many payloads as the data needs. TEXT is cut between UTF-8 characters, so that each piece is readable. */
    public static List<Payload> split(Type type, byte[] data) {
        List<Payload> pieces = new ArrayList<>();
        int from = 0;
        do {
            int to = from + Math.min(MAX_DATA, data.length - from);
            for (int back = 0; type == Type.TEXT && back < 3 && to < data.length && (data[to] & 0xC0) == 0x80; back++) {
                to--;
            }
            pieces.add(new Payload(type, Octets.of(data, from, to)));
            from = to;
        } while (from < data.length);
        return List.copyOf(pieces);
    }

    static List<Payload> readAll(List<InformationElement> elements) throws MalformedMessageException {
        List<Payload> payloads = new ArrayList<>();
        for (InformationElement element : elements) {
            if (element.iei() == InformationElement.PAYLOAD) {
                payloads.add(read(element.value()));
            }
        }
        return List.copyOf(payloads);
    }

    private static Payload read(Octets value) throws MalformedMessageException {
        if (value.length() == 0) {
            throw new MalformedMessageException("a Payload has length 0: it must count the content type octet");
        }
        return new Payload(
                MessageReader.constant(Type.values(), value.unsignedAt(0), "payload content type"), value.from(1));
    }

    /** The data as text, for the types that hold text. Empty too for CODED TEXT in an unknown character set. */
    public Optional<String> text() {
        return switch (type) {
            case TEXT, HYPERLINKS, FILE_URL -> Optional.of(new String(data.toByteArray(), StandardCharsets.UTF_8));
            case LOCATION_TIMESTAMP ->
                data.length() == 0
                        ? Optional.empty()
                        : Optional.of(new String(data.from(1).toByteArray(), StandardCharsets.UTF_8));
            case CODED_TEXT -> CodedText.read(data);
            default -> Optional.empty();
        };
    }

    InformationElement element() {
        return InformationElement.of(InformationElement.PAYLOAD, type.code, data.toByteArray());
    }
}
