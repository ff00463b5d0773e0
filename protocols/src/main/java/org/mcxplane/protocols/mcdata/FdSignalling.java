package org.mcxplane.protocols.mcdata;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/** FD SIGNALLING PAYLOAD (TS 24.282 15.1.3). Each {@code with} method returns a changed copy. */
public final class FdSignalling extends SignallingPayload {
    static final int TYPE = 2;

    /** The one value, in both flags, that is not reserved (15.2.4, 15.2.16). */
    private static final int SET = 1;

    private final List<Payload> payloads;

    private FdSignalling(MessageFields fields, List<Payload> payloads) {
        super(fields);
        this.payloads = payloads;
    }

    public static FdSignalling of(Instant time, UUID conversationId, UUID messageId) {
        return new FdSignalling(MessageFields.of(time, conversationId, messageId), List.of());
    }

    static FdSignalling read(MessageReader in) throws MalformedMessageException {
        MessageFields fields = MessageFields.read(in);
        checkFlag(fields, InformationElement.FD_DISPOSITION_REQUEST, "FD disposition request type");
        checkFlag(fields, InformationElement.MANDATORY_DOWNLOAD, "mandatory download");
        return new FdSignalling(fields, Payload.readAll(fields.elements()));
    }

    private static void checkFlag(MessageFields fields, int iei, String name) throws MalformedMessageException {
        int value = fields.findOctet(iei).orElse(SET);
        if (value != SET) {
            throw new MalformedMessageException("the " + name + " has the reserved value " + value + ": expected 1");
        }
    }

    /** Whether the sender asks to be told when the download is complete. */
    public boolean completionRequested() {
        return fields.find(InformationElement.FD_DISPOSITION_REQUEST).isPresent();
    }

    /** Whether the recipient takes the file without asking its user. */
    public boolean mandatoryDownload() {
        return fields.find(InformationElement.MANDATORY_DOWNLOAD).isPresent();
    }

    /** Empty when the file goes over the media plane; otherwise where to fetch it. */
    public List<Payload> payloads() {
        return payloads;
    }

    /** The description of a file that is fetched over HTTP (15.2.17). */
    public Optional<String> metadata() {
        return fields.findText(InformationElement.METADATA);
    }

    public FdSignalling withCompletionRequested() {
        return with(fields.with(InformationElement.of(InformationElement.FD_DISPOSITION_REQUEST, SET)));
    }

    public FdSignalling withMandatoryDownload() {
        return with(fields.with(InformationElement.of(InformationElement.MANDATORY_DOWNLOAD, SET)));
    }

    public FdSignalling withInReplyTo(UUID messageId) {
        return with(fields.withInReplyTo(messageId));
    }

    public FdSignalling withApplicationId(int id) {
        return with(fields.withApplicationId(id));
    }

    public FdSignalling withSender(McdataId sender) {
        return with(fields.withText(InformationElement.SENDER, sender.uri()));
    }

    private FdSignalling with(MessageFields changed) {
        return new FdSignalling(changed, payloads);
    }

    /** A notification about this file, which repeats its IDs and its application. */
    public FdNotification notification(FdNotification.Type type, Instant time) {
        return new FdNotification(type, fields.notification(time));
    }

    @Override
    public byte[] encode() {
        return fields.encodeAfter(TYPE);
    }
}
