package org.mcxplane.protocols.xml;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.mcxplane.protocols.text.Printable;
import org.xml.sax.Attributes;
import org.xml.sax.Locator;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.helpers.DefaultHandler;
import org.xml.sax.helpers.LocatorImpl;

/** The one way in for XML. A DOCTYPE is refused, so no entity is ever expanded or fetched. */
public final class Xml {
    /** The largest document: room for a group of some 50,000 members. */
    public static final int MAX_OCTETS = 16 << 20;

    private static final int MAX_DEPTH = 64;

    private Xml() {}

    /**
     * The root element of a document in any encoding that its octets mark.
     *
     * @throws XmlException if it is not well-formed, has a DOCTYPE, or is too large or too deep
     */
    public static XmlElement read(byte[] octets) {
        if (octets.length > MAX_OCTETS) {
            throw new XmlException(1, "the document is over the limit of " + MAX_OCTETS + " octets");
        }
        String text = XmlEncoding.decode(octets);
        // Blank lines before the declaration are not XML, but are common in files and MIME parts.
        String document = text.stripLeading();
        String blank = text.substring(0, text.length() - document.length());
        Tree tree = new Tree((int) (blank + '.').lines().count() - 1);
        try {
            Parsers.parse(document, tree);
        } catch (SAXParseException e) {
            throw new XmlException(tree.skippedLines + Math.max(1, e.getLineNumber()), cause(e));
        } catch (SAXException | IOException e) {
            throw new XmlException(tree.line(), cause(e));
        }
        return tree.roots.get(0);
    }

    /**
     * The text as element content or as an attribute value in either kind of quotes.
     *
     * @throws IllegalArgumentException if it holds a character that XML 1.0 cannot carry
     */
    public static String escape(String text) {
        StringBuilder out = new StringBuilder(text.length());
        text.codePoints().forEach(c -> {
            switch (c) {
                case '&' -> out.append("&amp;");
                case '<' -> out.append("&lt;");
                case '>' -> out.append("&gt;");
                case '"', '\'', '\t', '\n', '\r' -> out.append("&#").append(c).append(';');
                default -> {
                    if (c < ' ' || c == 0xfffe || c == 0xffff || Character.getType(c) == Character.SURROGATE) {
                        throw new IllegalArgumentException(
                                String.format("XML cannot carry U+%04X in %s", c, Printable.quoted(text)));
                    }
                    out.appendCodePoint(c);
                }
            }
        });
        return out.toString();
    }

    private static String cause(Exception e) {
        String message = String.valueOf(e.getMessage());
        return message.contains("disallow-doctype-decl") ? "a DOCTYPE is not allowed" : Printable.line(message);
    }

    private record Open(Map<String, String> attributes, StringBuilder text, List<XmlElement> children, int line) {}

    private static final class Tree extends DefaultHandler {
        private final int skippedLines;
        private final Deque<Open> open = new ArrayDeque<>();
        private final List<XmlElement> roots = new ArrayList<>();
        private Locator locator = new LocatorImpl();

        Tree(int skippedLines) {
            this.skippedLines = skippedLines;
        }

        int line() {
            return skippedLines + locator.getLineNumber();
        }

        @Override
        public void setDocumentLocator(Locator locator) {
            this.locator = locator;
        }

        @Override
        public void startElement(String namespace, String name, String qualified, Attributes all) throws SAXException {
            if (open.size() == MAX_DEPTH) {
                throw new SAXParseException("elements are nested more than " + MAX_DEPTH + " deep", locator);
            }
            Map<String, String> attributes = new HashMap<>();
            for (int i = 0; i < all.getLength(); i++) {
                if (all.getURI(i).isEmpty()) {
                    attributes.put(all.getLocalName(i), all.getValue(i));
                }
            }
            open.push(new Open(attributes, new StringBuilder(), new ArrayList<>(), line()));
        }

        @Override
        public void characters(char[] characters, int start, int length) {
            open.element().text().append(characters, start, length);
        }

        @Override
        public void endElement(String namespace, String name, String qualified) {
            Open ended = open.pop();
            List<XmlElement> siblings = open.isEmpty() ? roots : open.element().children();
            siblings.add(new XmlElement(
                    namespace,
                    name,
                    ended.attributes(),
                    ended.text().toString().strip(),
                    ended.children(),
                    ended.line()));
        }
    }
}
