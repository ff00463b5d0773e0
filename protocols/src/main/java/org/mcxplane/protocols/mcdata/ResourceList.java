package org.mcxplane.protocols.mcdata;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.mcxplane.protocols.xml.Xml;
import org.mcxplane.protocols.xml.XmlElement;
import org.mcxplane.protocols.xml.XmlException;

/** The entries of a resource-lists body (RFC 4826, RFC 5366). In MCData it names the target of a one-to-one request. */
public record ResourceList(List<McdataId> entries) {
    private static final String NAMESPACE = "urn:ietf:params:xml:ns:resource-lists";

    public ResourceList {
        entries = List.copyOf(entries);
    }

    /** Reads the entries of all lists, nested ones too. */
    public static ResourceList decode(byte[] octets) throws MalformedMessageException {
        return new ResourceList(read(octets, McdataId::new));
    }

    /** For a list whose entries are more than IDs. */
    public static List<String> decodeUris(byte[] octets) throws MalformedMessageException {
        return read(octets, uri -> uri);
    }

    private static <T> List<T> read(byte[] octets, Function<String, T> parser) throws MalformedMessageException {
        try {
            XmlElement root = Xml.read(octets);
            if (!root.is(NAMESPACE, "resource-lists")) {
                throw root.error("is not <resource-lists> of namespace " + NAMESPACE);
            }
            return entriesOf(root).map(entry -> entry.attribute("uri", parser)).toList();
        } catch (XmlException e) {
            throw new MalformedMessageException("resource list, " + e.getMessage());
        }
    }

    private static Stream<XmlElement> entriesOf(XmlElement list) {
        return Stream.concat(
                list.all(NAMESPACE, "entry").stream(),
                list.all(NAMESPACE, "list").stream().flatMap(ResourceList::entriesOf));
    }

    public byte[] encode() {
        return encodeUris(entries.stream().map(McdataId::uri).toList());
    }

    public static byte[] encodeUris(List<String> uris) {
        StringBuilder xml = new StringBuilder("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\r\n");
        xml.append("<resource-lists xmlns=\"" + NAMESPACE + "\"><list>");
        uris.forEach(uri -> xml.append("<entry uri=\"").append(Xml.escape(uri)).append("\"/>"));
        return xml.append("</list></resource-lists>").toString().getBytes(StandardCharsets.UTF_8);
    }
}
