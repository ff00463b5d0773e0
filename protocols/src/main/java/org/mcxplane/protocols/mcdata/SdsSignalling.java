package org.mcxplane.protocols.mcdata;

import java.time.Instant;
import java.util.Arrays;
import java.util.Optional;
import java.util.UUID;

/** SDS SIGNALLING PAYLOAD (TS 24.282 15.1.2). Each {@code with} method returns a changed copy. */
public final class SdsSignalling extends SignallingPayload {
    static final int TYPE = 1;

    private SdsSignalling(MessageFields fields) {
        super(fields);
    }

    public static SdsSignalling of(Instant time, UUID conversationId, UUID messageId) {
        return new SdsSignalling(MessageFields.of(time, conversationId, messageId));
    }

    static SdsSignalling read(MessageReader in) throws MalformedMessageException {
        MessageFields fields = MessageFields.read(in);
        Optional<Integer> request = fields.findOctet(InformationElement.SDS_DISPOSITION_REQUEST);
        if (request.isPresent()) {
            MessageReader.constant(DispositionRequest.values(), request.get(), "SDS disposition request type");
        }
        return new SdsSignalling(fields);
    }

    public Optional<DispositionRequest> dispositionRequest() {
        return fields.findOctet(InformationElement.SDS_DISPOSITION_REQUEST)
                .flatMap(code -> Arrays.stream(DispositionRequest.values())
                        .filter(request -> request.code == code)
                        .findFirst());
    }

    public SdsSignalling withDispositionRequest(DispositionRequest request) {
        return new SdsSignalling(
                fields.with(InformationElement.of(InformationElement.SDS_DISPOSITION_REQUEST, request.code)));
    }

    public SdsSignalling withInReplyTo(UUID messageId) {
        return new SdsSignalling(fields.withInReplyTo(messageId));
    }

    public SdsSignalling withApplicationId(int id) {
        return new SdsSignalling(fields.withApplicationId(id));
    }

    public SdsSignalling withExtendedApplicationId(ExtendedApplicationId id) {
        return new SdsSignalling(fields.with(id.element()));
    }

    public SdsSignalling withUserLocation(Octets location) {
        return new SdsSignalling(fields.with(new InformationElement(InformationElement.USER_LOCATION, location)));
    }

    public SdsSignalling withSender(McdataId sender) {
        return new SdsSignalling(fields.withText(InformationElement.SENDER, sender.uri()));
    }

    public SdsSignalling withApplicationMetadata(String metadata) {
        return new SdsSignalling(fields.withText(InformationElement.APPLICATION_METADATA, metadata));
    }

    /** A notification about this message, which repeats its IDs and its application. */
    public SdsNotification notification(SdsNotification.Type type, Instant time) {
        return new SdsNotification(type, fields.notification(time));
    }

    @Override
    public byte[] encode() {
        return fields.encodeAfter(TYPE);
    }
}
