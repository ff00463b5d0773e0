package org.mcxplane.protocols.mcdata;

import java.nio.charset.StandardCharsets;
import java.util.Optional;
import org.mcxplane.protocols.xml.Xml;
import org.mcxplane.protocols.xml.XmlElement;
import org.mcxplane.protocols.xml.XmlException;

/**
 * The parameters of an mcdata-info body (TS 24.282 annex D.1) that the media plane needs. Start from {@link #EMPTY}.
 *
 * @param requestType empty too if it names a procedure that is not ours
 * @param requestUri towards the controlling function the group; from it, the recipient
 * @param callingUser the sender, as the server vouches for it
 * @param callingGroup the group, towards recipients and in notifications
 * @param preEstablished whether the INVITE sets up a pre-established session
 * @param state of the communication in a pre-established session
 */
public record McdataInfo(
        Optional<RequestType> requestType,
        Optional<McdataId> requestUri,
        Optional<McdataId> callingUser,
        Optional<McdataId> callingGroup,
        Optional<String> clientId,
        boolean preEstablished,
        Optional<CommunicationState> state) {
    public static final McdataInfo EMPTY = new McdataInfo(
            Optional.empty(),
            Optional.empty(),
            Optional.empty(),
            Optional.empty(),
            Optional.empty(),
            false,
            Optional.empty());

    private static final String NAMESPACE = "urn:3gpp:ns:mcdataInfo:1.0";
    private static final String REQUEST_TYPE = "request-type";
    private static final String REQUEST_URI = "mcdata-request-uri";
    private static final String CALLING_USER = "mcdata-calling-user-id";
    private static final String CALLING_GROUP = "mcdata-calling-group-id";
    private static final String CLIENT_ID = "mcdata-client-id";
    private static final String PRE_ESTABLISHED = "pre-established-session-ind";
    private static final String STATE = "mcdata-communication-state";

    public static McdataInfo decode(byte[] octets) throws MalformedMessageException {
        try {
            XmlElement root = Xml.read(octets);
            if (!root.is(NAMESPACE, "mcdatainfo")) {
                throw root.error("is not <mcdatainfo> of namespace " + NAMESPACE);
            }
            return new McdataInfo(
                    value(root, REQUEST_TYPE).flatMap(type -> RequestType.parse(type.text())),
                    value(root, REQUEST_URI).map(id -> id.text(McdataId::new)),
                    value(root, CALLING_USER).map(id -> id.text(McdataId::new)),
                    value(root, CALLING_GROUP).map(id -> id.text(McdataId::new)),
                    value(root, CLIENT_ID).map(XmlElement::text),
                    extension(root, PRE_ESTABLISHED).filter(XmlElement::isTrue).isPresent(),
                    extension(root, STATE).flatMap(named -> CommunicationState.parse(named.text())));
        } catch (XmlException e) {
            throw new MalformedMessageException("mcdata-info, " + e.getMessage());
        }
    }

    /** The element that holds a parameter's text: its {@code mcdataURI} or {@code mcdataString}, else itself. */
    private static Optional<XmlElement> value(XmlElement root, String name) {
        return root.find(NAMESPACE, "mcdata-Params", name)
                .map(parameter -> {
                    if (parameter.attribute("type").orElse("").equalsIgnoreCase("Encrypted")) {
                        throw parameter.error("is encrypted, and no key is known for it");
                    }
                    return parameter.children().stream().findFirst().orElse(parameter);
                })
                .filter(value -> !value.text().isEmpty());
    }

    /** Its place is in {@code anyExt}, but it is taken beside the other parameters too. */
    private static Optional<XmlElement> extension(XmlElement root, String name) {
        return root.find(NAMESPACE, "mcdata-Params", "anyExt", name).or(() -> value(root, name));
    }

    public McdataInfo withRequestType(RequestType type) {
        return new McdataInfo(
                Optional.of(type), requestUri, callingUser, callingGroup, clientId, preEstablished, state);
    }

    public McdataInfo withRequestUri(McdataId id) {
        return new McdataInfo(requestType, Optional.of(id), callingUser, callingGroup, clientId, preEstablished, state);
    }

    public McdataInfo withCallingUser(McdataId id) {
        return new McdataInfo(requestType, requestUri, Optional.of(id), callingGroup, clientId, preEstablished, state);
    }

    public McdataInfo withCallingGroup(McdataId id) {
        return new McdataInfo(requestType, requestUri, callingUser, Optional.of(id), clientId, preEstablished, state);
    }

    public McdataInfo withClientId(String id) {
        return new McdataInfo(
                requestType, requestUri, callingUser, callingGroup, Optional.of(id), preEstablished, state);
    }

    public McdataInfo asPreEstablished() {
        return new McdataInfo(requestType, requestUri, callingUser, callingGroup, clientId, true, state);
    }

    public McdataInfo withState(CommunicationState newState) {
        return new McdataInfo(
                requestType, requestUri, callingUser, callingGroup, clientId, preEstablished, Optional.of(newState));
    }

    public byte[] encode() {
        StringBuilder xml = new StringBuilder("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\r\n");
        xml.append("<mcdatainfo xmlns=\"" + NAMESPACE + "\"><mcdata-Params>");
        requestType.ifPresent(type -> xml.append(element(REQUEST_TYPE, type.text())));
        requestUri.ifPresent(id -> xml.append(wrapped(REQUEST_URI, "mcdataURI", id.uri())));
        callingUser.ifPresent(id -> xml.append(wrapped(CALLING_USER, "mcdataURI", id.uri())));
        callingGroup.ifPresent(id -> xml.append(wrapped(CALLING_GROUP, "mcdataURI", id.uri())));
        clientId.ifPresent(id -> xml.append(wrapped(CLIENT_ID, "mcdataString", id)));
        String extensions = (preEstablished ? element(PRE_ESTABLISHED, "true") : "")
                + state.map(named -> element(STATE, named.text())).orElse("");
        if (!extensions.isEmpty()) {
            xml.append("<anyExt>").append(extensions).append("</anyExt>");
        }
        return xml.append("</mcdata-Params></mcdatainfo>").toString().getBytes(StandardCharsets.UTF_8);
    }

    private static String wrapped(String name, String kind, String text) {
        return '<' + name + " type=\"Normal\">" + element(kind, text) + "</" + name + '>';
    }

    private static String element(String name, String text) {
        return '<' + name + '>' + Xml.escape(text) + "</" + name + '>';
    }
}
