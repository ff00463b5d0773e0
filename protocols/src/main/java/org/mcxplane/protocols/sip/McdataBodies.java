package org.mcxplane.protocols.sip;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mcxplane.protocols.mcdata.FdNotification;
import org.mcxplane.protocols.mcdata.MalformedMessageException;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mcdata.McdataInfo;
import org.mcxplane.protocols.mcdata.McdataMessage;
import org.mcxplane.protocols.mcdata.MediaTypes;
import org.mcxplane.protocols.mcdata.ProtectedMessage;
import org.mcxplane.protocols.mcdata.ResourceList;
import org.mcxplane.protocols.mcdata.SdsNotification;

/**
 * The bodies of an MCData INVITE or MESSAGE, or of a response (TS 24.282 6.4). Start from {@link #NONE}.
 *
 * @param targets the entries of the resource list; none if there is no list
 * @param signalling the FD SIGNALLING PAYLOAD of an INVITE, or the notifications of a MESSAGE
 */
public record McdataBodies(
        Optional<String> sdp, Optional<McdataInfo> info, List<McdataId> targets, List<McdataMessage> signalling) {
    public static final McdataBodies NONE = new McdataBodies(Optional.empty(), Optional.empty(), List.of(), List.of());

    /** Far above any MCData request, and low enough that refusing is quick. */
    private static final int MAX_OCTETS = 256 << 10;

    /** The message types of SDS NOTIFICATION and FD NOTIFICATION (TS 24.282 15.2.2). */
    private static final List<Integer> NOTIFICATION_TYPES = List.of(5, 6);

    public McdataBodies {
        targets = List.copyOf(targets);
        signalling = List.copyOf(signalling);
    }

    /** Reads the body of a SIP message, single or multipart, in any order. Parts of other types are ignored. */
    public static McdataBodies read(@Nullable String contentType, byte @Nullable [] content)
            throws MalformedMessageException {
        if (content == null || content.length == 0) {
            return NONE;
        }
        if (contentType == null) {
            throw new MalformedMessageException("the body has no Content-Type");
        }
        if (content.length > MAX_OCTETS) {
            throw new MalformedMessageException(
                    "the body has " + content.length + " octets, over the limit of " + MAX_OCTETS);
        }
        McdataBodies bodies = NONE;
        for (MimeBody part : Multipart.split(MimeBody.of(contentType, content))) {
            bodies = bodies.withPart(part.mediaType(), part.bytes());
        }
        return bodies;
    }

    private McdataBodies withPart(String type, byte[] content) throws MalformedMessageException {
        if ((type.equals(MediaTypes.SDP) && sdp.isPresent())
                || (type.equals(MediaTypes.MCDATA_INFO) && info.isPresent())) {
            throw new MalformedMessageException("the body has two parts of type " + type + ": expected one");
        }
        return switch (type) {
            case MediaTypes.SDP -> withSdp(new String(content, StandardCharsets.UTF_8));
            case MediaTypes.MCDATA_INFO -> withInfo(McdataInfo.decode(content));
            case MediaTypes.RESOURCE_LISTS ->
                withTargets(ResourceList.decode(content).entries());
            case MediaTypes.SIGNALLING -> withSignalling(McdataMessage.decode(content));
            default -> this;
        };
    }

    public McdataBodies withSdp(String description) {
        return new McdataBodies(Optional.of(description), info, targets, signalling);
    }

    public McdataBodies withInfo(McdataInfo parameters) {
        return new McdataBodies(sdp, Optional.of(parameters), targets, signalling);
    }

    /** Adds an entry to the resource list. */
    public McdataBodies withTarget(McdataId target) {
        return withTargets(List.of(target));
    }

    private McdataBodies withTargets(List<McdataId> more) {
        return new McdataBodies(
                sdp, info, Stream.concat(targets.stream(), more.stream()).toList(), signalling);
    }

    /** Adds a signalling part. */
    public McdataBodies withSignalling(McdataMessage message) {
        return new McdataBodies(
                sdp,
                info,
                targets,
                Stream.concat(signalling.stream(), Stream.of(message)).toList());
    }

    /** The signalling messages of one kind, such as {@code FdSignalling.class}. */
    public <T extends McdataMessage> List<T> signalling(Class<T> kind) {
        return signalling.stream().filter(kind::isInstance).map(kind::cast).toList();
    }

    /** Whether there is signalling, and all of it is disposition notifications. */
    public boolean holdsOnlyNotifications() {
        return !signalling.isEmpty() && signalling.stream().allMatch(McdataBodies::isNotification);
    }

    private static boolean isNotification(McdataMessage message) {
        return message instanceof SdsNotification
                || message instanceof FdNotification
                || (message instanceof ProtectedMessage sealed && NOTIFICATION_TYPES.contains(sealed.messageType()));
    }

    /** @throws IllegalArgumentException if there is no body */
    public MimeBody write() {
        List<MimeBody> parts = new ArrayList<>();
        sdp.ifPresent(text -> parts.add(MimeBody.of(MediaTypes.SDP, text.getBytes(StandardCharsets.UTF_8))));
        info.ifPresent(parameters -> parts.add(MimeBody.of(MediaTypes.MCDATA_INFO, parameters.encode())));
        if (!targets.isEmpty()) {
            parts.add(MimeBody.of(MediaTypes.RESOURCE_LISTS, new ResourceList(targets).encode()));
        }
        signalling.forEach(message -> parts.add(MimeBody.of(MediaTypes.SIGNALLING, message.encode())));
        return Multipart.join(parts);
    }
}
