package org.mcxplane.protocols.logon;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.mcxplane.protocols.mcdata.MalformedMessageException;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.sip.MimeBody;
import org.mcxplane.protocols.xml.Xml;
import org.mcxplane.protocols.xml.XmlElement;
import org.mcxplane.protocols.xml.XmlException;

/**
 * The PIDF body (RFC 3863) with the groups that a user asks for, or has (TS 24.282 8.4.1).
 *
 * @param clientIds one for each tuple
 * @param groups of all tuples together; each tuple is written with them all
 * @param publicationId {@code p-id}, by which a NOTIFY names the PUBLISH that it follows from
 */
public record AffiliationStatus(
        McdataId user, List<String> clientIds, Set<McdataId> groups, Optional<String> publicationId) {
    public static final String EVENT = "presence";
    public static final String MEDIA_TYPE = "application/pidf+xml";

    private static final String PIDF = "urn:ietf:params:xml:ns:pidf";
    private static final String MCDATA = "urn:3gpp:ns:mcdataPresInfo:1.0";

    public AffiliationStatus {
        clientIds = List.copyOf(clientIds);
        groups = Set.copyOf(groups);
    }

    /** Empty if the document is about functional aliases, which use the same event (TS 24.282 22). */
    public static Optional<AffiliationStatus> decode(byte[] octets) throws MalformedMessageException {
        try {
            XmlElement root = Xml.read(octets);
            if (!root.is(PIDF, "presence")) {
                throw root.error("is not <presence> of namespace " + PIDF);
            }
            if (within(root)
                    .anyMatch(element -> Set.of("functionalAlias", "p-id-fa").contains(element.name()))) {
                return Optional.empty();
            }
            return Optional.of(new AffiliationStatus(
                    root.attribute("entity", McdataId::new),
                    root.all(PIDF, "tuple").stream()
                            .flatMap(tuple -> tuple.attribute("id").stream())
                            .toList(),
                    within(root)
                            .filter(element -> element.name().equals("affiliation"))
                            .filter(element -> !element.attribute("status").equals(Optional.of("deaffiliating")))
                            .map(AffiliationStatus::group)
                            .collect(Collectors.toSet()),
                    root.find(MCDATA, "p-id").map(XmlElement::text)));
        } catch (XmlException e) {
            throw new MalformedMessageException("the PIDF body, " + e.getMessage());
        }
    }

    /** To pass over one in another namespace would take the user out of the group unnoticed. */
    private static McdataId group(XmlElement affiliation) {
        if (!affiliation.namespace().equals(MCDATA)) {
            throw affiliation.error("is not of namespace " + MCDATA);
        }
        return affiliation.attribute("group", McdataId::new);
    }

    private static Stream<XmlElement> within(XmlElement element) {
        return element.children().stream().flatMap(child -> Stream.concat(Stream.of(child), within(child)));
    }

    /** For a PUBLISH. */
    public MimeBody asRequest() {
        return encode("");
    }

    /** For a NOTIFY. */
    public MimeBody asResult() {
        return encode(" status=\"affiliated\"");
    }

    private MimeBody encode(String status) {
        String affiliations = groups.stream()
                .map(group -> "<mcdata:affiliation group=\"" + Xml.escape(group.uri()) + '"' + status + "/>")
                .sorted()
                .collect(Collectors.joining());
        StringBuilder xml = new StringBuilder("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\r\n");
        xml.append("<presence xmlns=\"" + PIDF + "\" xmlns:mcdata=\"" + MCDATA + "\" entity=\"")
                .append(Xml.escape(user.uri()) + "\">");
        clientIds.forEach(
                id -> xml.append("<tuple id=\"" + Xml.escape(id) + "\"><status>" + affiliations + "</status></tuple>"));
        publicationId.ifPresent(id -> xml.append("<mcdata:p-id>" + Xml.escape(id) + "</mcdata:p-id>"));
        return MimeBody.of(MEDIA_TYPE, xml.append("</presence>").toString().getBytes(StandardCharsets.UTF_8));
    }
}
