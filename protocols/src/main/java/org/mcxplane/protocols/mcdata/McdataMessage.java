package org.mcxplane.protocols.mcdata;

/** A binary message of TS 24.282 clause 15. */
public sealed interface McdataMessage permits IdentifiedMessage, DataPayload, ProtectedMessage {
    /**
     * Reads one whole message. Optional information elements may come in any order; unknown and repeated ones are
     * ignored.
     *
     * @throws MalformedMessageException if it is cut short, or holds a reserved value (15.2.1)
     */
    static McdataMessage decode(byte[] octets) throws MalformedMessageException {
        MessageReader in = new MessageReader(octets);
        int type = in.octet("message type");
        if (ProtectedMessage.isMarkedIn(type)) {
            return new ProtectedMessage(Octets.of(octets));
        }
        return switch (type) {
            case SdsSignalling.TYPE -> SdsSignalling.read(in);
            case FdSignalling.TYPE -> FdSignalling.read(in);
            case DataPayload.TYPE -> DataPayload.read(in);
            case SdsNotification.TYPE -> SdsNotification.read(in);
            case FdNotification.TYPE -> FdNotification.read(in);
            default ->
                throw new MalformedMessageException(
                        "message type " + type + " is not one of the media plane: expected 1, 2, 3, 5 or 6");
        };
    }

    byte[] encode();
}
