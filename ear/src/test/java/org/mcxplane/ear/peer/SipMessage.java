package org.mcxplane.ear.peer;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A SIP request or response (RFC 3261 7). The setters change it and return it. */
public final class SipMessage {
    private final String startLine;
    private final Headers headers = new Headers();
    private byte[] content = {};

    /** The way back to where a received message came from. */
    SipSocket.Route source;

    SipMessage(String startLine) {
        this.startLine = startLine;
    }

    static SipMessage read(InputStream in) throws IOException {
        String line = Wire.readLine(in);
        while (line.isEmpty()) {
            line = Wire.readLine(in);
        }
        SipMessage message = new SipMessage(line);
        for (line = Wire.readLine(in); !line.isEmpty(); line = Wire.readLine(in)) {
            message.headers.addLine(line);
        }
        message.content = in.readNBytes(Integer.parseInt(message.header("Content-Length")));
        return message;
    }

    public boolean isRequest() {
        return !startLine.startsWith("SIP/");
    }

    /** Of a response, the method of its request. */
    public String method() {
        return header("CSeq").split("\\s+")[1];
    }

    public String requestUri() {
        return startLine.split(" ")[1];
    }

    public int status() {
        return Integer.parseInt(startLine.split(" ")[1]);
    }

    /** The three-digit code in the Warning text (TS 24.282 4.9), or 0. */
    public int warningCode() {
        Matcher code = Pattern.compile("399 \\S+ \"(\\d{3})\\b").matcher(String.join(",", headers("Warning")));
        return code.find() ? Integer.parseInt(code.group(1)) : 0;
    }

    /** The first value, or null. */
    public String header(String name) {
        return headers.first(name);
    }

    public List<String> headers(String name) {
        return headers.all(name);
    }

    public Body body() {
        return new Body(String.valueOf(header("Content-Type")), content);
    }

    public SipMessage set(String name, String value) {
        headers.set(name, value);
        return this;
    }

    public SipMessage add(String name, String value) {
        headers.add(name, value);
        return this;
    }

    public SipMessage without(String name) {
        headers.remove(name);
        return this;
    }

    public SipMessage body(Body body) {
        content = body.octets();
        return set("Content-Type", body.type());
    }

    /** RFC 3261 8.2.6. */
    SipMessage response(int status, String toTag) {
        SipMessage response = new SipMessage("SIP/2.0 " + status + (status == 200 ? " OK" : " Status"));
        for (String name : List.of("Via", "Record-Route", "From", "To", "Call-ID", "CSeq")) {
            headers(name).forEach(value -> response.add(name, value));
        }
        response.source = source;
        return header("To").contains(";tag=") ? response : response.set("To", header("To") + ";tag=" + toTag);
    }

    /** A CANCEL, or the ACK of a refusal: both repeat their INVITE (RFC 3261 9.1, 17.1.1.3). */
    SipMessage sibling(String method) {
        SipMessage sibling = new SipMessage(method + " " + requestUri() + " SIP/2.0");
        List.of("Via", "Max-Forwards", "From", "To", "Call-ID").forEach(name -> sibling.add(name, header(name)));
        return sibling.add("CSeq", sequence() + " " + method);
    }

    /** The Route of later requests in the dialog that this message makes (RFC 3261 12.1). */
    public List<String> routeSet() {
        List<String> routes = Pattern.compile("<[^>]+>")
                .matcher(String.join(",", headers("Record-Route")))
                .results()
                .map(MatchResult::group)
                .collect(Collectors.toCollection(ArrayList::new));
        if (!isRequest()) {
            Collections.reverse(routes);
        }
        return routes;
    }

    int sequence() {
        return Integer.parseInt(header("CSeq").split("\\s+")[0]);
    }

    boolean hasCallIdOf(SipMessage other) {
        return header("Call-ID").equals(other.header("Call-ID"));
    }

    boolean isFinalResponseTo(SipMessage request) {
        return !isRequest()
                && status() >= 200
                && hasCallIdOf(request)
                && sequence() == request.sequence()
                && method().equals(request.method());
    }

    /** Fails unless the parameters are tokens or quoted strings (RFC 3261 25.1), as other stacks demand. */
    String contactUri() {
        if (!header("Contact").replaceAll(".*>", "").matches("[^\"]*(=\"[^\"]*\"(;[^\"]*)?)*")) {
            throw new AssertionError("malformed Contact in " + this);
        }
        Matcher bracketed = Pattern.compile("<([^>]+)>").matcher(header("Contact"));
        return bracketed.find() ? bracketed.group(1) : header("Contact").split(";")[0];
    }

    public byte[] octets() {
        headers.set("Content-Length", Integer.toString(content.length));
        return Octets.of(startLine + "\r\n" + headers + "\r\n", content);
    }

    @Override
    public String toString() {
        return "\n" + startLine + "\n" + headers;
    }
}
