package org.mcxplane.protocols.xml;

import java.io.IOException;
import java.io.StringReader;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import javax.xml.XMLConstants;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParser;
import javax.xml.parsers.SAXParserFactory;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/** Parsers that refuse a DOCTYPE. They are used again, since making one costs more than reading a SIP body. */
final class Parsers {
    private static final int MAX_IDLE = 16;
    /** A parser keeps every name that it has read, so it is dropped after so many characters. */
    private static final int LIFETIME = 128 * 1024;

    private record Used(SAXParser parser, long characters) {}

    private static final Queue<Used> IDLE = new ArrayBlockingQueue<>(MAX_IDLE);

    private Parsers() {}

    /** One that has failed is dropped too. */
    static void parse(String document, DefaultHandler handler) throws SAXException, IOException {
        Used idle = IDLE.poll();
        Used used = idle == null ? new Used(newParser(), 0) : idle;
        used.parser().parse(new InputSource(new StringReader(document)), handler);
        long characters = used.characters() + document.length();
        if (characters < LIFETIME) {
            // Its last handler would keep the document, which may hold a token.
            used.parser().reset();
            IDLE.offer(new Used(used.parser(), characters));
        }
    }

    private static SAXParser newParser() {
        try {
            // The JDK's own parser, whichever other one the container puts on the class path.
            SAXParserFactory factory = SAXParserFactory.newDefaultNSInstance();
            factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
            factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
            return factory.newSAXParser();
        } catch (ParserConfigurationException | SAXException e) {
            throw new IllegalStateException("the JDK's XML parser cannot be made safe", e);
        }
    }
}
