package org.mcxplane.protocols.sip;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The Target-Dialog header, by which a request outside a dialog names it (RFC 4538).
 *
 * @param localTag that of the party which gets the request
 */
public record TargetDialog(String callId, String localTag, String remoteTag) {
    public static final String NAME = "Target-Dialog";

    /** Whether the header's value names this dialog. Peers differ on which tag is the local one, so either will do. */
    public boolean isNamedBy(String value) {
        String local = parameter(value, "local-tag");
        String remote = parameter(value, "remote-tag");
        return value.split(";", 2)[0].strip().equals(callId)
                && ((local.equals(localTag) && remote.equals(remoteTag))
                        || (local.equals(remoteTag) && remote.equals(localTag)));
    }

    private static String parameter(String value, String name) {
        Matcher parameter =
                Pattern.compile("(?i);\\s*" + name + "\\s*=\\s*([^;\\s]+)").matcher(value);
        return parameter.find() ? parameter.group(1) : "";
    }

    public String value() {
        return callId + ";local-tag=" + localTag + ";remote-tag=" + remoteTag;
    }
}
