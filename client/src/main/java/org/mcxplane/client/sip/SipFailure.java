package org.mcxplane.client.sip;

import java.util.Optional;
import javax.sip.message.Response;
import org.mcxplane.protocols.sip.WarningHeader;
import org.mcxplane.protocols.text.Printable;

/**
 * Why a request failed, or a call ended.
 *
 * @param status of the final response, or 0 if there was none
 */
public record SipFailure(String cause, int status, Optional<WarningHeader> warning) {
    /** The same failure, with what was being done in front of its cause. */
    public SipFailure during(String action) {
        return new SipFailure(action + ": " + cause, status, warning);
    }

    static SipFailure of(String cause) {
        return new SipFailure(cause, 0, Optional.empty());
    }

    static SipFailure of(Response refusal) {
        Optional<WarningHeader> warning = Messages.values(refusal, "Warning").stream()
                .flatMap(value -> WarningHeader.parse(value).stream())
                .findFirst();
        return new SipFailure(
                "refused with " + refusal.getStatusCode() + ' '
                        + Printable.line(String.valueOf(refusal.getReasonPhrase()))
                        + warning.map(header -> ": " + header.text()).orElse(""),
                refusal.getStatusCode(),
                warning);
    }
}
