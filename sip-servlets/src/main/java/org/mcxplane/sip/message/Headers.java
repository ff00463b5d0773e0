package org.mcxplane.sip.message;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import javax.servlet.sip.Address;
import javax.servlet.sip.ServletParseException;
import javax.servlet.sip.SipServletMessage;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.SipServletResponse;
import org.jspecify.annotations.Nullable;
import org.mcxplane.protocols.sip.WarningHeader;
import org.mcxplane.protocols.text.Printable;

/** Reads header fields. */
public final class Headers {
    /** The methods that we serve. */
    public static final String ALLOW =
            "INVITE, ACK, CANCEL, BYE, UPDATE, MESSAGE, REFER, OPTIONS, REGISTER, PUBLISH, SUBSCRIBE";

    /** The longest Expires (RFC 3261 20.19), with which MCData asks for state that has no end. */
    public static final long FOREVER = 4_294_967_295L;

    private Headers() {}

    public static boolean needsNoResponse(SipServletRequest request) {
        return request.getMethod().equals("ACK") || request.getMethod().equals("CANCEL");
    }

    public static boolean isSuccess(SipServletResponse response) {
        return response.getStatus() / 100 == 2;
    }

    /** A container answers for a peer that it cannot reach with 503 (RFC 3261 8.1.3.1). */
    public static boolean isUnreachable(SipServletResponse response) {
        return response.getStatus() == SipServletResponse.SC_SERVICE_UNAVAILABLE;
    }

    public static List<String> all(SipServletMessage message, String name) {
        List<String> values = new ArrayList<>();
        message.getHeaders(name).forEachRemaining(values::add);
        return values;
    }

    /** The values of the headers that may name a request's service. */
    public static List<String> namingService(SipServletMessage message) {
        return Stream.of("Accept-Contact", "P-Asserted-Service", "P-Asserted-Service-Id", "P-Preferred-Service")
                .flatMap(name -> all(message, name).stream())
                .toList();
    }

    /** The items of a header such as Supported or Allow, in lower case. */
    public static List<String> tokens(SipServletMessage message, String name) {
        return all(message, name).stream()
                .flatMap(value -> Arrays.stream(value.split(",")))
                .map(token -> token.strip().toLowerCase(Locale.ROOT))
                .filter(token -> !token.isEmpty())
                .toList();
    }

    public static List<Address> addresses(SipServletMessage message, String name) throws Refusal {
        try {
            List<Address> values = new ArrayList<>();
            message.getAddressHeaders(name).forEachRemaining(values::add);
            return values;
        } catch (ServletParseException | IllegalArgumentException e) {
            throw new Refusal(SipServletResponse.SC_BAD_REQUEST, "the " + name + " header is malformed");
        }
    }

    public static Optional<WarningHeader> warning(SipServletResponse response) {
        return all(response, "Warning").stream()
                .flatMap(value -> WarningHeader.parse(value).stream())
                .findFirst();
    }

    public static void warn(SipServletResponse response, WarningHeader warning) {
        response.setHeader("Warning", warning.value("mcx"));
    }

    /** The event package, without parameters (RFC 6665 8.2.1); empty if there is none. */
    public static String event(SipServletMessage message) {
        return String.join("", tokens(message, "Event")).replaceFirst("\\s*;.*", "");
    }

    /** The value of an Expires header or parameter. */
    public static long seconds(@Nullable String text, long ifAbsent) throws Refusal {
        if (text != null && !text.strip().matches("[0-9]{1,18}")) {
            throw new Refusal(
                    SipServletResponse.SC_BAD_REQUEST,
                    "the expiry " + Printable.quoted(text) + " is not a number of seconds");
        }
        return text == null ? ifAbsent : Math.min(FOREVER, Long.parseLong(text.strip()));
    }

    /** Names a message for the log. */
    public static String describe(SipServletMessage message) {
        return Printable.line(message.getMethod() + " from " + message.getFrom().getURI() + " at "
                + message.getRemoteAddr() + " (Call-ID " + message.getCallId() + ')');
    }
}
