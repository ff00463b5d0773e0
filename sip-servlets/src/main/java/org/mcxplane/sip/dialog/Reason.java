package org.mcxplane.sip.dialog;

import org.mcxplane.protocols.text.Printable;

/** Why we end a dialog, for the Reason header of BYE or CANCEL (RFC 3326, TS 24.282 13.2.3). */
public record Reason(int cause, String text) {
    private static final int MAX_LENGTH = 200;

    String value() {
        String line = Printable.line(text).replace('"', '\'').replace('\\', '/');
        return "SIP;cause=" + cause + ";text=\"" + line.substring(0, Math.min(line.length(), MAX_LENGTH)) + '"';
    }
}
