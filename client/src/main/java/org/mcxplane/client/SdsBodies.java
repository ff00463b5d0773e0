package org.mcxplane.client;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.mcxplane.protocols.mcdata.DataPayload;
import org.mcxplane.protocols.mcdata.MalformedMessageException;
import org.mcxplane.protocols.mcdata.McdataMessage;
import org.mcxplane.protocols.mcdata.MediaTypes;
import org.mcxplane.protocols.mcdata.ProtectedMessage;
import org.mcxplane.protocols.mcdata.SdsNotification;
import org.mcxplane.protocols.mcdata.SdsSignalling;
import org.mcxplane.protocols.sip.MimeBody;
import org.mcxplane.protocols.sip.Multipart;

/** What one MSRP message of short data holds (TS 24.582 6.4.1). */
record SdsBodies(Optional<SdsSignalling> signalling, Optional<DataPayload> data, List<SdsNotification> notifications) {
    private static final Set<String> TYPES = Set.of(MediaTypes.SIGNALLING, MediaTypes.PAYLOAD);

    static SdsBodies read(MimeBody body) throws MalformedMessageException {
        List<SdsSignalling> signalling = new ArrayList<>();
        List<DataPayload> data = new ArrayList<>();
        List<SdsNotification> notifications = new ArrayList<>();
        for (MimeBody part : Multipart.split(body)) {
            if (!TYPES.contains(part.mediaType())) {
                continue;
            }
            McdataMessage message = McdataMessage.decode(part.bytes());
            if (message instanceof SdsSignalling read) {
                signalling.add(read);
            } else if (message instanceof SdsNotification read) {
                notifications.add(read);
            } else if (message instanceof DataPayload read
                    && read.protectedPayload().isEmpty()) {
                data.add(read);
            } else if (message instanceof DataPayload || message instanceof ProtectedMessage) {
                throw new MalformedMessageException("it is protected, and this client has no keys");
            }
        }
        if (signalling.size() > 1 || data.size() > 1) {
            throw new MalformedMessageException("it holds several messages: expected one");
        }
        if (signalling.isEmpty() && data.isEmpty() && notifications.isEmpty()) {
            throw new MalformedMessageException("its " + body.mediaType() + " body holds no short data");
        }
        return new SdsBodies(signalling.stream().findFirst(), data.stream().findFirst(), notifications);
    }
}
