package org.mcxplane.protocols.mcdata;

import java.nio.charset.StandardCharsets;
import java.util.Optional;
import java.util.function.Function;
import org.mcxplane.protocols.xml.Xml;
import org.mcxplane.protocols.xml.XmlElement;
import org.mcxplane.protocols.xml.XmlException;

/** The XML of an mcdata-info body (TS 24.282 annex D.1). */
record InfoDocument(XmlElement root) {
    static final String CLIENT_ID = "mcdata-client-id";

    private static final String NAMESPACE = "urn:3gpp:ns:mcdataInfo:1.0";
    private static final String PARAMETERS = "mcdata-Params";

    static <T> T read(byte[] octets, Function<InfoDocument, T> reader) throws MalformedMessageException {
        try {
            XmlElement root = Xml.read(octets);
            if (!root.is(NAMESPACE, "mcdatainfo")) {
                throw root.error("is not <mcdatainfo> of namespace " + NAMESPACE);
            }
            return reader.apply(new InfoDocument(root));
        } catch (XmlException e) {
            throw new MalformedMessageException("mcdata-info, " + e.getMessage());
        }
    }

    /** The element that holds a parameter's text: its {@code mcdataURI} or {@code mcdataString}, else itself. */
    Optional<XmlElement> value(String name) {
        return root.find(NAMESPACE, PARAMETERS, name).flatMap(parameter -> {
            if (isEncrypted(parameter)) {
                throw parameter.error("is encrypted, and no key is known for it");
            }
            return content(parameter);
        });
    }

    /** Taken in {@code anyExt} and beside the other parameters alike. One that is encrypted is passed over. */
    Optional<XmlElement> extension(String name) {
        return root.find(NAMESPACE, PARAMETERS, "anyExt", name)
                .or(() -> root.find(NAMESPACE, PARAMETERS, name))
                .filter(parameter -> !isEncrypted(parameter))
                .flatMap(InfoDocument::content);
    }

    boolean indicates(String name) {
        return extension(name).filter(XmlElement::isTrue).isPresent();
    }

    boolean isEncrypted(String name) {
        return root.find(NAMESPACE, PARAMETERS, name)
                .filter(InfoDocument::isEncrypted)
                .isPresent();
    }

    private static boolean isEncrypted(XmlElement parameter) {
        return parameter.attribute("type").orElse("").equalsIgnoreCase("Encrypted");
    }

    private static Optional<XmlElement> content(XmlElement parameter) {
        return Optional.of(parameter.children().stream().findFirst().orElse(parameter))
                .filter(value -> !value.text().isEmpty());
    }

    static byte[] write(CharSequence parameters) {
        return ("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\r\n<mcdatainfo xmlns=\"" + NAMESPACE + "\"><mcdata-Params>"
                        + parameters + "</mcdata-Params></mcdatainfo>")
                .getBytes(StandardCharsets.UTF_8);
    }

    static String wrapped(String name, String kind, String text) {
        return '<' + name + " type=\"Normal\">" + element(kind, text) + "</" + name + '>';
    }

    static String element(String name, String text) {
        return '<' + name + '>' + Xml.escape(text) + "</" + name + '>';
    }
}
