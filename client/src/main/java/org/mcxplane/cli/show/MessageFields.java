package org.mcxplane.cli.show;

import java.math.BigInteger;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.mcxplane.protocols.mcdata.DataPayload;
import org.mcxplane.protocols.mcdata.ExtendedApplicationId;
import org.mcxplane.protocols.mcdata.FdNotification;
import org.mcxplane.protocols.mcdata.FdSignalling;
import org.mcxplane.protocols.mcdata.IdentifiedMessage;
import org.mcxplane.protocols.mcdata.Location;
import org.mcxplane.protocols.mcdata.McdataMessage;
import org.mcxplane.protocols.mcdata.Payload;
import org.mcxplane.protocols.mcdata.ProtectedMessage;
import org.mcxplane.protocols.mcdata.SdsNotification;
import org.mcxplane.protocols.mcdata.SdsSignalling;
import org.mcxplane.protocols.mcdata.SignallingPayload;

/** Every field of a binary MCData message. */
public final class MessageFields {
    private static final String MESSAGE = "message";
    private static final int BELOW_SURFACE = 0x8000;

    private MessageFields() {}

    public static Fields of(McdataMessage message) {
        Fields fields = new Fields();
        if (message instanceof SdsSignalling sds) {
            addSignalling(fields.put(MESSAGE, "SDS SIGNALLING PAYLOAD"), sds);
        } else if (message instanceof FdSignalling file) {
            addSignalling(fields.put(MESSAGE, "FD SIGNALLING PAYLOAD"), file);
        } else if (message instanceof SdsNotification sds) {
            addIdentity(fields.put(MESSAGE, "SDS NOTIFICATION").put("notification", sds.type()), sds);
        } else if (message instanceof FdNotification file) {
            addIdentity(fields.put(MESSAGE, "FD NOTIFICATION").put("notification", file.type()), file);
        } else if (message instanceof DataPayload data) {
            fields.put(MESSAGE, "DATA PAYLOAD").put("size", data.size());
            addPayloads(fields.put("protectedPayload", data.protectedPayload()), data.payloads());
        } else if (message instanceof ProtectedMessage sealed) {
            fields.put(MESSAGE, "protected or authenticated, not opened")
                    .put("messageType", sealed.messageType())
                    .put("protected", sealed.isProtected())
                    .put("authenticated", sealed.isAuthenticated())
                    .put("hex", sealed.octets());
        }
        return fields;
    }

    static void addSignalling(Fields fields, SignallingPayload message) {
        addIdentity(fields, message);
        fields.put("inReplyTo", message.inReplyTo())
                .put("userLocation", message.userLocation())
                .put("applicationMetadata", message.applicationMetadata());
        if (message instanceof SdsSignalling sds) {
            fields.put("dispositionRequest", sds.dispositionRequest());
        } else if (message instanceof FdSignalling file) {
            fields.put("completionRequested", file.completionRequested())
                    .put("mandatoryDownload", file.mandatoryDownload())
                    .put("metadata", file.metadata());
            addPayloads(fields, file.payloads());
        }
    }

    private static void addIdentity(Fields fields, IdentifiedMessage message) {
        fields.put("time", message.time())
                .put("conversationId", message.conversationId())
                .put("messageId", message.messageId())
                .put("applicationId", message.applicationId())
                .put("extendedApplicationId", message.extendedApplicationId().map(ExtendedApplicationId::name))
                .put("sender", message.sender());
    }

    static void addPayloads(Fields fields, List<Payload> payloads) {
        fields.putAll("payloads", payloads.stream().map(MessageFields::of).toList());
    }

    private static Fields of(Payload payload) {
        Fields fields = new Fields()
                .put("type", payload.type())
                .put("size", payload.data().length())
                .put("text", payload.text())
                .put("value", value(payload));
        // Text that did not decode cleanly is given in hex as well, so that nothing is lost.
        boolean wholeAsText =
                payload.text().filter(text -> !text.contains("\ufffd")).isPresent();
        return wholeAsText ? fields : fields.put("hex", payload.data());
    }

    /** A location, an altitude or a status, as people write them. */
    static Optional<String> value(Payload payload) {
        Optional<Integer> number = payload.data().length() == 2
                ? Optional.of(new BigInteger(1, payload.data().toByteArray()).intValue())
                : Optional.empty();
        return switch (payload.type()) {
            case ENHANCED_STATUS -> number.map(String::valueOf);
            case LOCATION_ALTITUDE ->
                number.map(coded -> (coded >= BELOW_SURFACE ? BELOW_SURFACE - coded : coded) + " m");
            default ->
                Location.in(payload).map(at -> String.format(Locale.ROOT, "%.5f,%.5f", at.latitude(), at.longitude()));
        };
    }
}
