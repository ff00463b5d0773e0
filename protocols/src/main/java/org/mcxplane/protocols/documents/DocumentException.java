package org.mcxplane.protocols.documents;

import java.io.IOException;
import java.nio.file.Path;
import org.mcxplane.protocols.text.Printable;

/** A document or its folder cannot be used. The message names the file, the line and the cause. */
public final class DocumentException extends IOException {
    private static final long serialVersionUID = 1L;

    DocumentException(Path file, String cause) {
        super(Printable.line(file.toString()) + ": " + cause);
    }
}
