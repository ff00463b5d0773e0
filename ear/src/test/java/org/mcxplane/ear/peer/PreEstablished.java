package org.mcxplane.ear.peer;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A {@link Peer}'s pre-established session (TS 24.282 18.3, 9.2.5). */
public final class PreEstablished {
    private static final Pattern PATH = Pattern.compile("(?m)^a=path:(.*)$");

    private final Peer peer;
    private final Call call;
    private String communication;

    /** Its INVITE is not sent yet: see {@link #call}. */
    public PreEstablished(Peer peer) {
        this.peer = peer;
        call = peer.call(Kind.SDS_SESSION, peer.user())
                .withoutPart(Mcdata.RESOURCE_LISTS)
                .part(Mcdata.info("<anyExt><pre-established-session-ind>true</pre-established-session-ind></anyExt>"));
    }

    public PreEstablished setUp() {
        call.dial().negotiate();
        return this;
    }

    public Peer peer() {
        return peer;
    }

    public Call call() {
        return call;
    }

    public MsrpEnd msrp() {
        return call.msrp();
    }

    /** The REFER that starts a communication, not sent yet. */
    public SipMessage referral(Kind kind, Target target) {
        Body invite = Body.multipart(
                call.sdp(), Mcdata.info("<request-type>" + kind.requestType(target) + "</request-type>"));
        return referral(target.id() + "?Content-Type=" + escape(Octets.of(invite.type())) + "&amp;body="
                + escape(invite.octets()));
    }

    /** With these entries in its resource list. */
    public SipMessage referral(String... entries) {
        StringBuilder list =
                new StringBuilder("<resource-lists xmlns=\"urn:ietf:params:xml:ns:resource-lists\"><list>");
        for (String uri : entries) {
            list.append("<entry uri=\"").append(uri).append("\"/>");
        }
        return refer("<cid:list@peer.example>")
                .add("Require", "multiple-refer")
                .add("Content-ID", "<list@peer.example>")
                .body(new Body(Mcdata.RESOURCE_LISTS, list + "</list></resource-lists>"));
    }

    /** Asks for a communication, and fails unless the REFER gets 200. */
    public void start(Kind kind, Target target) {
        send(referral(kind, target));
    }

    /** The REFER that leaves the last communication, not sent yet. Before there was one it names the session. */
    public SipMessage leaving() {
        return refer("<" + (communication == null ? call.awaitAnswer().contactUri() : communication) + ";method=BYE>");
    }

    public void leave() {
        send(leaving());
        told("terminated");
    }

    /** The next re-INVITE, which must have this state. It is not answered yet. */
    public SipMessage awaitState(String state) {
        SipMessage invite = call.awaitRequest("INVITE");
        assertThat(Mcdata.infoValue(invite.body(), "mcdata-communication-state"))
                .as("the state in %s", invite)
                .isEqualTo(state);
        return invite;
    }

    /** Accepts the next re-INVITE, which must have this state, and takes the path in it. */
    public SipMessage told(String state) {
        SipMessage invite = awaitState(state);
        if (state.equals("establish-success") || state.equals("establish-request")) {
            communication = invite.contactUri();
            Matcher path = PATH.matcher(invite.body().part(Mcdata.SDP).text());
            assertThat(path.find()).isTrue();
            msrp().remotePath(path.group(1).strip());
        }
        answer(invite, 200);
        return invite;
    }

    /** Sends the final response to a re-INVITE, and waits for the ACK. */
    public void answer(SipMessage invite, int status) {
        SipMessage response = peer.response(invite, status);
        if (status == 200) {
            response.set("Contact", "<" + peer.contactUri() + ">")
                    .set("Session-Expires", invite.header("Session-Expires"))
                    .body(call.setup("active").sdp());
        }
        peer.send(response);
        call.awaitRequest("ACK");
    }

    private void send(SipMessage refer) {
        SipMessage response = peer.exchange(refer);
        assertThat(response.status()).as("answer to REFER: %s", response).isEqualTo(200);
        assertThat(response.header("Refer-Sub")).isEqualTo("false");
    }

    private SipMessage refer(String referTo) {
        SipMessage ok = call.awaitAnswer();
        return peer.request("REFER", ok.contactUri())
                .add("Contact", "<" + peer.contactUri() + ">")
                .add(
                        "Target-Dialog",
                        "%s;local-tag=%s;remote-tag=%s"
                                .formatted(ok.header("Call-ID"), tag(ok.header("To")), tag(ok.header("From"))))
                .add("Refer-Sub", "false")
                .add("Supported", "norefersub")
                .add("P-Preferred-Service", Kind.STANDALONE_SDS.icsi())
                .add("Refer-To", referTo);
    }

    private static String tag(String address) {
        return address.replaceAll(".*;tag=([^;]+).*", "$1");
    }

    /** RFC 3261 25.1, hvalue. */
    private static String escape(byte[] octets) {
        StringBuilder text = new StringBuilder();
        for (byte octet : octets) {
            boolean plain = octet > 0 && (Character.isLetterOrDigit(octet) || "-_.!~*()[]/?:+$".indexOf(octet) >= 0);
            text.append(plain ? String.valueOf((char) octet) : "%%%02X".formatted(octet));
        }
        return text.toString();
    }
}
