package org.mcxplane.sip.message;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.SipServletResponse;
import org.mcxplane.protocols.mcdata.WarningCode;
import org.mcxplane.protocols.sip.WarningHeader;
import org.mcxplane.protocols.text.Printable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A final response other than success, with its cause. The cause is logged, and goes to the peer in a Warning. */
public final class Refusal extends Exception {
    /** Temporarily Unavailable. The API jars of the containers spell their constant for it differently. */
    public static final int UNAVAILABLE = 480;

    private static final long serialVersionUID = 1L;
    private static final Logger LOG = LoggerFactory.getLogger(Refusal.class);
    private static final String AGENT = "mcx";

    private final int status;
    private final transient Map<String, String> headers = new HashMap<>();

    public Refusal(int status, String cause) {
        super(cause, null, false, false);
        this.status = status;
    }

    public Refusal(WarningCode warning) {
        this(warning.status(), WarningHeader.of(warning).text());
    }

    /** What a peer answered to a request of ours. */
    public static Refusal of(SipServletResponse response) {
        return new Refusal(
                response.getStatus(),
                Headers.all(response, "Warning").stream()
                        .flatMap(value -> WarningHeader.parse(value).stream())
                        .findFirst()
                        .orElse(new WarningHeader(String.valueOf(response.getReasonPhrase())))
                        .text());
    }

    /** Of several, the first with a code of TS 24.282 4.9, which a user or a rule stands behind; else the first. */
    public static Refusal mostTelling(List<Refusal> refusals) {
        return refusals.stream()
                .filter(refusal ->
                        new WarningHeader(refusal.getMessage()).code().isPresent())
                .findFirst()
                .orElse(refusals.get(0));
    }

    public Refusal with(String header, String value) {
        headers.put(header, value);
        return this;
    }

    public int status() {
        return status;
    }

    @Override
    public String getMessage() {
        return Objects.requireNonNull(super.getMessage());
    }

    /** Answers the request, unless a CANCEL has got there first. */
    public void send(SipServletRequest request) {
        LOG.warn("Refused {} with {}: {}", Headers.describe(request), status, Printable.line(getMessage()));
        try {
            SipServletResponse response = request.createResponse(status);
            response.setHeader("Warning", new WarningHeader(getMessage()).value(AGENT));
            headers.forEach(response::setHeader);
            response.send();
        } catch (IOException | IllegalStateException e) {
            LOG.info("That refusal was not sent: {}", Printable.line(e.toString()));
        }
    }
}
