package org.mcxplane.protocols.xml;

/** A document that is not well-formed, is past a limit, or holds a wrong value. */
public final class XmlException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    XmlException(int line, String cause) {
        super("line " + line + ": " + cause);
    }
}
