package org.mcxplane.protocols.msrp;

import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mcxplane.protocols.text.Printable;

/**
 * The first line and the headers of a request or a response (RFC 4975 9). Text holds one character per octet, so that
 * forwarding changes nothing. A wrong header does not stop decoding: it is kept as the {@link #fault}, to be answered.
 */
final class FrameHead {
    static final String SEND = "SEND";
    static final String REPORT = "REPORT";

    /** RFC 4975 allows 4 to 32 characters; peers send shorter ones, and UUIDs. */
    private static final int MAX_IDENT_LENGTH = 128;

    final String transactionId;

    /** Empty in a response. */
    final String method;

    /** From the first line of a response, or the Status header of a REPORT. */
    @Nullable
    Status status;

    String toPath = "";
    String fromPath = "";
    String messageId = "";
    String contentType = "";

    @Nullable
    ByteRange byteRange;

    boolean successReport;
    FailureReport failureReport = FailureReport.YES;

    /** The lines that mean nothing to us, each with its CRLF. */
    String otherHeaders = "";

    @Nullable
    String fault;

    /** Counted by the session as the body passes. */
    long bodyOctets;

    private FrameHead(String transactionId, String method) {
        this.transactionId = transactionId;
        this.method = method;
    }

    /** Null if the line does not start a frame. */
    static @Nullable FrameHead start(String line) {
        int idStart = "MSRP ".length();
        int idEnd = line.indexOf(' ', idStart);
        if (!line.startsWith("MSRP ") || idEnd < 0 || idEnd + 1 == line.length()) {
            return null;
        }
        String transactionId = line.substring(idStart, idEnd);
        String rest = line.substring(idEnd + 1);
        if (!isIdent(transactionId)) {
            return null;
        }
        boolean response = Character.isDigit(rest.charAt(0));
        FrameHead head = new FrameHead(transactionId, response ? "" : rest);
        if (response) {
            try {
                head.status = Status.parse(rest);
            } catch (IllegalArgumentException e) {
                head.fail(String.valueOf(e.getMessage()));
            }
        }
        return head;
    }

    /** Whether it tells of a loss, which must be heard whatever else is wrong with it. */
    boolean reportsFailure() {
        return method.equals(REPORT) && status != null && !status.isSuccess() && isIdent(messageId);
    }

    /** Whether to keep what would speed up its like. After a SEND that only binds, a session may stay idle for long. */
    boolean hasMoreLikeIt() {
        return isResponse() || !contentType.isEmpty();
    }

    boolean isResponse() {
        return method.isEmpty();
    }

    /** Responses and REPORTs are never answered (7.1.2), and a SEND only as its Failure-Report says (7.2). */
    boolean wantsAnswer(Status answer) {
        return !isResponse() && !method.equals(REPORT) && failureReport.wants(answer);
    }

    void addHeader(String line) {
        int colon = line.indexOf(':');
        if (colon < 1 || !isText(line)) {
            fail("the header line " + Printable.quoted(line) + " is not 'Name: text'");
            return;
        }
        try {
            set(line.substring(0, colon), line.substring(colon + 1).trim(), line);
        } catch (IllegalArgumentException e) {
            fail(String.valueOf(e.getMessage()));
        }
    }

    private void set(String name, String value, String line) {
        switch (name.toLowerCase(Locale.ROOT)) {
            case "to-path" -> toPath = once(name, toPath, value);
            case "from-path" -> fromPath = once(name, fromPath, value);
            case "message-id" -> messageId = once(name, messageId, value);
            case "content-type" -> contentType = once(name, contentType, value);
            case "byte-range" -> byteRange = ByteRange.parse(value);
            case "success-report" -> successReport = choice(name, value, false) == FailureReport.YES;
            case "failure-report" -> failureReport = choice(name, value, true);
            // The namespace is always 000 (7.1.3).
            case "status" -> status = Status.parse(value.substring(value.indexOf(' ') + 1));
            default -> otherHeaders += line + "\r\n";
        }
    }

    private static String once(String name, String before, String value) {
        if (!before.isEmpty()) {
            throw new IllegalArgumentException(name + " is given twice");
        }
        return value;
    }

    private static FailureReport choice(String name, String value, boolean partialAllowed) {
        for (FailureReport choice : FailureReport.values()) {
            if (choice.name().equalsIgnoreCase(value) && (partialAllowed || choice != FailureReport.PARTIAL)) {
                return choice;
            }
        }
        throw new IllegalArgumentException(name + " is " + Printable.quoted(value) + ", expected "
                + (partialAllowed ? "yes, no or partial" : "yes or no"));
    }

    /** Checks what only the whole head can show. */
    void finish() {
        if (isResponse()) {
            return;
        }
        if (toPath.isEmpty() || fromPath.isEmpty()) {
            fail((toPath.isEmpty() ? "To-Path" : "From-Path") + " is missing");
        } else if (!fromPath.regionMatches(true, 0, "msrp", 0, "msrp".length())) {
            fail("From-Path is " + Printable.quoted(fromPath) + ", expected MSRP URIs");
        } else if (method.equals(REPORT) && status == null) {
            fail("Status is missing");
        } else if (messageId.isEmpty() ? !contentType.isEmpty() : !isIdent(messageId)) {
            fail("Message-ID is " + Printable.quoted(messageId) + ", expected letters and digits");
        }
    }

    void fail(String cause) {
        if (fault == null) {
            fault = cause;
        }
    }

    Optional<String> otherHeader(String name) {
        return otherHeaders
                .lines()
                .filter(line -> line.regionMatches(true, 0, name + ':', 0, name.length() + 1))
                .map(line -> line.substring(name.length() + 1).trim())
                .findFirst();
    }

    static String firstUri(String path) {
        int space = path.indexOf(' ');
        return space < 0 ? path : path.substring(0, space);
    }

    static boolean isIdent(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) <= ' ' || text.charAt(i) > '~') {
                return false;
            }
        }
        return !text.isEmpty() && text.length() <= MAX_IDENT_LENGTH;
    }

    /** A bare CR or LF would start a header of its own at the next hop. */
    static boolean isText(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) < ' ' && text.charAt(i) != '\t') {
                return false;
            }
        }
        return true;
    }
}
