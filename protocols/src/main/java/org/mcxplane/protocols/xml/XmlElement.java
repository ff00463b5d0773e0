package org.mcxplane.protocols.xml;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.mcxplane.protocols.text.Printable;

/**
 * An element of a document that {@link Xml#read} has read.
 *
 * @param namespace empty if it has none
 * @param name without its prefix
 * @param attributes those without a prefix
 * @param text its own character data, without the white space around it
 * @param line where its start tag ends
 */
public record XmlElement(
        String namespace,
        String name,
        Map<String, String> attributes,
        String text,
        List<XmlElement> children,
        int line) {
    public XmlElement {
        attributes = Map.copyOf(attributes);
        children = List.copyOf(children);
    }

    public boolean is(String namespace, String name) {
        return this.name.equals(name) && this.namespace.equals(namespace);
    }

    /** Every element at the end of a path of names, all in one namespace, in document order. */
    public List<XmlElement> all(String namespace, String... path) {
        List<XmlElement> found = List.of(this);
        for (String step : path) {
            found = found.stream()
                    .flatMap(parent -> parent.children.stream())
                    .filter(child -> child.is(namespace, step))
                    .toList();
        }
        return found;
    }

    /**
     * The element at the end of a path of names, if there is one.
     *
     * @throws XmlException if there are several
     */
    public Optional<XmlElement> find(String namespace, String... path) {
        List<XmlElement> found = all(namespace, path);
        if (found.size() > 1) {
            throw found.get(1).error("may appear once, and is already on line " + found.get(0).line);
        }
        return found.stream().findFirst();
    }

    /** @throws XmlException unless there is exactly one element at the end of the path */
    public XmlElement require(String namespace, String... path) {
        return find(namespace, path)
                .orElseThrow(() -> error("lacks <" + String.join("/", path) + "> of namespace " + namespace));
    }

    /** Without the white space around it. */
    public Optional<String> attribute(String name) {
        return Optional.ofNullable(attributes.get(name)).map(String::strip);
    }

    /** @throws XmlException if the attribute is missing, or the parser refuses it as an illegal argument */
    public <T> T attribute(String name, Function<String, T> parser) {
        return parse(attribute(name).orElseThrow(() -> error("lacks the attribute " + name)), parser);
    }

    /** @throws XmlException if the parser refuses the text as an illegal argument */
    public <T> T text(Function<String, T> parser) {
        return parse(text, parser);
    }

    /** @throws XmlException if the text is not an {@code xs:boolean} */
    public boolean isTrue() {
        if (text.equalsIgnoreCase("true") || text.equals("1")) {
            return true;
        }
        if (text.equalsIgnoreCase("false") || text.equals("0")) {
            return false;
        }
        throw error("holds " + Printable.quoted(text) + ": expected true or false");
    }

    /** An error that names this element and its line; the cause goes on from the name, as in "lacks an ID". */
    public XmlException error(String cause) {
        return new XmlException(line, '<' + Printable.line(name) + "> " + cause);
    }

    private <T> T parse(String value, Function<String, T> parser) {
        try {
            return parser.apply(value);
        } catch (IllegalArgumentException e) {
            throw error("is wrong: " + e.getMessage());
        }
    }
}
