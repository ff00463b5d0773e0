package org.mcxplane.protocols.mcdata;

/** A message or a body cannot be read. The text names the cause, on one line, and is safe to log. */
public final class MalformedMessageException extends Exception {
    private static final long serialVersionUID = 1;

    public MalformedMessageException(String cause) {
        super(cause);
    }
}
