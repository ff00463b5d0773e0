package org.mcxplane.protocols.sip;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.mcxplane.protocols.mcdata.MalformedMessageException;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mcdata.McdataInfo;
import org.mcxplane.protocols.mcdata.MediaTypes;
import org.mcxplane.protocols.mcdata.RequestType;
import org.mcxplane.protocols.mcdata.ResourceList;

/**
 * The two REFERs of a pre-established session (TS 24.282 9.2.5). One starts a communication: its resource list has one
 * entry, the target's URI with the bodies of the INVITE that it stands for escaped in it (RFC 3261 19.1.1, RFC 5368).
 * The other leaves a communication.
 */
public final class Referral {
    /** The option tag of a REFER that makes no subscription (RFC 4488). */
    public static final String NO_SUBSCRIPTION = "norefersub";

    /** The option tag of a REFER with a resource list (RFC 5368). */
    public static final String WITH_LIST = "multiple-refer";

    /** The option tags that such a REFER may require. */
    public static final List<String> OPTION_TAGS = List.of(NO_SUBSCRIPTION, WITH_LIST, "tdialog");

    private static final Pattern BYE = Pattern.compile("(?i)[;?&]\\s*method\\s*=\\s*BYE\\b");

    private Referral() {}

    /** The Refer-To with which a client leaves the communication that has this session identity. */
    public static String leaving(String sessionIdentity) {
        return '<' + sessionIdentity + ";method=BYE>";
    }

    public static boolean isLeaving(String referTo) {
        return BYE.matcher(referTo).find();
    }

    /** The resource list that stands for an INVITE with these bodies, which name one user or a group. */
    public static MimeBody write(McdataBodies invite) {
        McdataId target = invite.targets().stream()
                .findFirst()
                .or(() -> invite.info().flatMap(McdataInfo::requestUri))
                .orElseThrow(() -> new IllegalArgumentException("the bodies name no target"));
        MimeBody body = new McdataBodies(invite.sdp(), invite.info(), List.of(), invite.signalling()).write();
        String uri = target + "?Content-Type=" + escape(body.contentType()) + "&body="
                + escape(new String(body.bytes(), ISO_8859_1));
        return MimeBody.of(MediaTypes.RESOURCE_LISTS, ResourceList.encodeUris(List.of(uri)));
    }

    /** The bodies of the INVITE that a REFER stands for. Empty unless its resource list has exactly one entry. */
    public static Optional<McdataBodies> read(@Nullable String contentType, byte @Nullable [] content)
            throws MalformedMessageException {
        List<String> entries = new ArrayList<>();
        if (contentType != null && content != null && content.length > 0) {
            for (MimeBody part : Multipart.split(MimeBody.of(contentType, content))) {
                if (part.mediaType().equals(MediaTypes.RESOURCE_LISTS)) {
                    entries.addAll(ResourceList.decodeUris(part.bytes()));
                }
            }
        }
        try {
            return entries.size() == 1 ? Optional.of(readEntry(entries.get(0))) : Optional.empty();
        } catch (IllegalArgumentException e) {
            throw new MalformedMessageException("the entry of the resource list is wrong: " + e.getMessage());
        }
    }

    private static McdataBodies readEntry(String uri) throws MalformedMessageException {
        String[] targetAndHeaders = uri.split("\\?", 2);
        McdataId target = new McdataId(targetAndHeaders[0]);
        Map<String, String> headers = new HashMap<>();
        for (String header : targetAndHeaders.length == 1 ? new String[0] : targetAndHeaders[1].split("&", -1)) {
            String[] nameAndValue = header.split("=", 2);
            if (nameAndValue.length == 2) {
                headers.put(unescape(nameAndValue[0]).toLowerCase(Locale.ROOT), unescape(nameAndValue[1]));
            }
        }
        McdataBodies bodies = McdataBodies.read(
                headers.get("content-type"), headers.getOrDefault("body", "").getBytes(ISO_8859_1));
        McdataInfo info = bodies.info().orElse(McdataInfo.EMPTY);
        return info.requestType().filter(RequestType::isGroup).isPresent()
                ? bodies.withInfo(info.withRequestUri(target))
                : new McdataBodies(bodies.sdp(), bodies.info(), List.of(target), bodies.signalling());
    }

    /** Each character stands for one octet. Unlike in a web form, a plus is not a space. */
    private static String escape(String octets) {
        return URLEncoder.encode(octets, ISO_8859_1).replace("+", "%20");
    }

    private static String unescape(String text) {
        return URLDecoder.decode(text.replace("+", "%2B"), ISO_8859_1);
    }
}
