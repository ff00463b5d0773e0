package org.mcxplane.protocols.mcdata;

import static org.mcxplane.protocols.mcdata.InformationElement.UUID_LENGTH;

import java.io.ByteArrayOutputStream;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;

/** What follows the type octets in signalling payloads and notifications. Unknown elements are kept, to be sent on. */
record MessageFields(long seconds, UUID conversationId, UUID messageId, List<InformationElement> elements) {
    private static final int TIME_LENGTH = 5;

    /** The order of tables 15.1.2.1-1 to 15.1.6.1-1, which agree. */
    private static final List<Integer> ORDER = List.of(
            InformationElement.IN_REPLY_TO,
            InformationElement.APPLICATION_ID,
            InformationElement.SDS_DISPOSITION_REQUEST,
            InformationElement.FD_DISPOSITION_REQUEST,
            InformationElement.MANDATORY_DOWNLOAD,
            InformationElement.PAYLOAD,
            InformationElement.METADATA,
            InformationElement.EXTENDED_APPLICATION_ID,
            InformationElement.USER_LOCATION,
            InformationElement.SENDER,
            InformationElement.APPLICATION_METADATA);

    MessageFields {
        if (seconds >>> (TIME_LENGTH * Byte.SIZE) != 0) {
            throw new IllegalArgumentException("the time must be from 1970 on, and fit in 40 bits of seconds");
        }
        elements = elements.size() < 2
                ? List.copyOf(elements)
                : elements.stream()
                        .sorted(Comparator.comparingInt(MessageFields::rank))
                        .toList();
    }

    static MessageFields of(Instant time, UUID conversationId, UUID messageId) {
        return new MessageFields(time.getEpochSecond(), conversationId, messageId, List.of());
    }

    static MessageFields read(MessageReader in) throws MalformedMessageException {
        return new MessageFields(
                new BigInteger(1, in.take(TIME_LENGTH, "date and time").toByteArray()).longValue(),
                uuid(in.take(UUID_LENGTH, "Conversation ID")),
                uuid(in.take(UUID_LENGTH, "Message ID")),
                in.elements());
    }

    static UUID uuid(Octets octets) {
        ByteBuffer in = ByteBuffer.wrap(octets.toByteArray());
        return new UUID(in.getLong(), in.getLong());
    }

    private static byte[] octets(UUID id) {
        return ByteBuffer.allocate(UUID_LENGTH)
                .putLong(id.getMostSignificantBits())
                .putLong(id.getLeastSignificantBits())
                .array();
    }

    private static int rank(InformationElement element) {
        return ORDER.contains(element.iei()) ? ORDER.indexOf(element.iei()) : ORDER.size();
    }

    /** The value of the first such element. */
    Optional<Octets> find(int iei) {
        for (InformationElement element : elements) {
            if (element.iei() == iei) {
                return Optional.of(element.value());
            }
        }
        return Optional.empty();
    }

    Optional<Integer> findOctet(int iei) {
        return find(iei).map(value -> value.unsignedAt(0));
    }

    Optional<String> findText(int iei) {
        return find(iei).map(value -> new String(value.toByteArray(), StandardCharsets.UTF_8));
    }

    MessageFields with(InformationElement added) {
        Stream<InformationElement> others = elements.stream().filter(element -> element.iei() != added.iei());
        return new MessageFields(
                seconds,
                conversationId,
                messageId,
                Stream.concat(others, Stream.of(added)).toList());
    }

    MessageFields withText(int iei, String text) {
        return with(new InformationElement(iei, Octets.of(text.getBytes(StandardCharsets.UTF_8))));
    }

    MessageFields withInReplyTo(UUID id) {
        return with(new InformationElement(InformationElement.IN_REPLY_TO, Octets.of(octets(id))));
    }

    MessageFields withApplicationId(int id) {
        if (id < 0 || id > 0xFF) {
            throw new IllegalArgumentException("an application ID is 0 to 255, not " + id);
        }
        return with(InformationElement.of(InformationElement.APPLICATION_ID, id));
    }

    /** The fields of a notification about this message (TS 24.582 6.1.2.5.2 steps 5 to 9). */
    MessageFields notification(Instant time) {
        List<InformationElement> application = elements.stream()
                .filter(element -> element.iei() == InformationElement.APPLICATION_ID
                        || element.iei() == InformationElement.EXTENDED_APPLICATION_ID)
                .toList();
        return new MessageFields(time.getEpochSecond(), conversationId, messageId, application);
    }

    byte[] encodeAfter(int... typeOctets) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        for (int octet : typeOctets) {
            out.write(octet);
        }
        out.write(ByteBuffer.allocate(Long.BYTES).putLong(seconds).array(), Long.BYTES - TIME_LENGTH, TIME_LENGTH);
        out.writeBytes(octets(conversationId));
        out.writeBytes(octets(messageId));
        elements.forEach(element -> element.writeTo(out));
        return out.toByteArray();
    }
}
