package org.mcxplane.protocols.mcdata;

import java.time.Instant;
import java.util.UUID;

/** SDS NOTIFICATION (TS 24.282 15.1.5): what became of an SDS at one recipient. */
public final class SdsNotification extends IdentifiedMessage {
    static final int TYPE = 5;

    /** The SDS disposition notification type (15.2.5). */
    public enum Type {
        UNDELIVERED(1),
        DELIVERED(2),
        READ(3),
        DELIVERED_AND_READ(4),
        PREVENTED_BY_SYSTEM(5);

        private final int code;

        Type(int code) {
            this.code = code;
        }
    }

    private final Type type;

    SdsNotification(Type type, MessageFields fields) {
        super(fields);
        this.type = type;
    }

    public static SdsNotification of(Type type, Instant time, UUID conversationId, UUID messageId) {
        return new SdsNotification(type, MessageFields.of(time, conversationId, messageId));
    }

    static SdsNotification read(MessageReader in) throws MalformedMessageException {
        String field = "SDS notification type";
        return new SdsNotification(
                MessageReader.constant(Type.values(), in.octet(field), field), MessageFields.read(in));
    }

    public Type type() {
        return type;
    }

    public SdsNotification withApplicationId(int id) {
        return new SdsNotification(type, fields.withApplicationId(id));
    }

    /** A copy that names the recipient whom it speaks for. */
    public SdsNotification withSender(McdataId sender) {
        return new SdsNotification(type, fields.withText(InformationElement.SENDER, sender.uri()));
    }

    @Override
    public byte[] encode() {
        return fields.encodeAfter(TYPE, type.code);
    }
}
