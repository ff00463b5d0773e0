package org.mcxplane.protocols.mcdata;

import java.time.Instant;
import java.util.UUID;

/** FD NOTIFICATION (TS 24.282 15.1.6): what became of a file at one recipient. */
public final class FdNotification extends IdentifiedMessage {
    static final int TYPE = 6;

    /** The FD disposition notification type (15.2.6). */
    public enum Type {
        ACCEPTED(1),
        REJECTED(2),
        COMPLETED(3),
        DEFERRED(4);

        private final int code;

        Type(int code) {
            this.code = code;
        }
    }

    private final Type type;

    FdNotification(Type type, MessageFields fields) {
        super(fields);
        this.type = type;
    }

    public static FdNotification of(Type type, Instant time, UUID conversationId, UUID messageId) {
        return new FdNotification(type, MessageFields.of(time, conversationId, messageId));
    }

    static FdNotification read(MessageReader in) throws MalformedMessageException {
        String field = "FD notification type";
        return new FdNotification(
                MessageReader.constant(Type.values(), in.octet(field), field), MessageFields.read(in));
    }

    public Type type() {
        return type;
    }

    public FdNotification withApplicationId(int id) {
        return new FdNotification(type, fields.withApplicationId(id));
    }

    /** A copy that names the recipient whom it speaks for. */
    public FdNotification withSender(McdataId sender) {
        return new FdNotification(type, fields.withText(InformationElement.SENDER, sender.uri()));
    }

    @Override
    public byte[] encode() {
        return fields.encodeAfter(TYPE, type.code);
    }
}
