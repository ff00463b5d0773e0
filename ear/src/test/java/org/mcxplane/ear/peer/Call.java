package org.mcxplane.ear.peer;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One SIP dialog of a {@link Peer} with its MSRP session, in either direction. Most methods return the call itself. */
public final class Call {
    private final Peer peer;
    private final Kind kind;
    private final SipMessage invite;
    private final boolean outgoing;
    private final boolean secure;
    private final MsrpEnd msrp;
    private final List<Body> parts = new ArrayList<>();
    private final Mcdata.Ids fileIds = Mcdata.Ids.random();
    private UnaryOperator<String> sdpChange = UnaryOperator.identity();
    private String setup;
    private String direction;
    private String fileAttributes = "";
    private SipMessage answer;
    private int sequence = 1;
    private boolean ended;

    private Call(Peer peer, Kind kind, SipMessage invite, boolean outgoing) {
        this.peer = peer;
        this.kind = kind;
        this.invite = invite;
        this.outgoing = outgoing;
        secure = peer.msrpPort().tls() != null && (outgoing || remoteSdp().contains(" TCP/TLS/MSRP "));
        msrp = peer.msrpPort().open(secure);
        setup = outgoing ? "actpass" : "active";
        direction = outgoing ? "sendonly" : "recvonly";
        if (kind == Kind.SDS_SESSION) {
            direction = "sendrecv";
        }
    }

    static Call outgoing(Peer peer, Kind kind, Target target) {
        Call call = new Call(peer, kind, peer.serviceRequest("INVITE", kind), true);
        call.invite.add("Contact", call.contact()).add("Supported", "timer");
        String info = "<request-type>" + kind.requestType(target) + "</request-type>";
        if (target instanceof Group) {
            call.part(Mcdata.info(info
                    + Mcdata.uriElement("mcdata-request-uri", target.id())
                    + "<mcdata-client-id type=\"Normal\"><mcdataString>urn:uuid:" + UUID.randomUUID()
                    + "</mcdataString></mcdata-client-id>"));
        } else {
            call.part(Mcdata.info(info)).part(Mcdata.resourceList(target));
        }
        return kind == Kind.FILE ? call.part(Mcdata.fdSignalling(call.fileIds)).fileSize(1) : call;
    }

    static Call incoming(Peer peer, SipMessage invite) {
        String type = Mcdata.infoValue(invite.body(), "request-type");
        Kind sds = type.endsWith("-session") ? Kind.SDS_SESSION : Kind.STANDALONE_SDS;
        Call call = new Call(peer, type.endsWith("-fd") ? Kind.FILE : sds, invite, false);
        if (call.kind == Kind.FILE) {
            call.fileAttributes = "a=file-selector:%s\na=file-transfer-id:%s\n"
                    .formatted(call.remoteAttribute("file-selector"), call.remoteAttribute("file-transfer-id"));
        }
        return call;
    }

    /** The INVITE. Until an outgoing one is dialled its headers can be changed, and a body set here replaces ours. */
    public SipMessage invite() {
        return invite;
    }

    public MsrpEnd msrp() {
        return msrp;
    }

    /** The IDs in the FD SIGNALLING PAYLOAD that an outgoing file call has by default. */
    public Mcdata.Ids fileIds() {
        return fileIds;
    }

    /** The size that the offer states (RFC 5547). */
    public Call fileSize(long octets) {
        fileAttributes =
                "a=file-selector:name:\"plan.bin\" type:application/octet-stream size:%s\na=file-transfer-id:%s\n"
                        .formatted(octets, Wire.token());
        return this;
    }

    /** Our {@code a=setup}: by default actpass in an offer and active in an answer. */
    public Call setup(String role) {
        setup = role;
        return this;
    }

    /** Changes our offer or answer before it is sent. */
    public Call changeSdp(UnaryOperator<String> change) {
        sdpChange = change;
        return this;
    }

    /** Puts a part into the INVITE, in place of any of the same type. */
    public Call part(Body part) {
        withoutPart(part.type()).parts.add(part);
        return this;
    }

    public Call withoutPart(String type) {
        parts.removeIf(part -> part.type().equals(type));
        return this;
    }

    /** Our offer or answer. */
    public Body sdp() {
        String sdp = """
                v=0
                o=- 1 1 IN IP4 %1$s
                s=-
                c=IN IP4 %1$s
                t=0 0
                m=message %2$s %9$s *
                a=%3$s
                a=path:%4$s
                a=accept-types:%5$s %6$s
                a=setup:%7$s
                %8$s""".formatted(
                Wire.HOST,
                URI.create(msrp.uri()).getPort(),
                direction,
                msrp.uri(),
                Mcdata.SIGNALLING,
                kind == Kind.FILE ? Mcdata.FILE : Mcdata.PAYLOAD,
                setup,
                fileAttributes
                        + (secure ? "a=fingerprint:" + peer.msrpPort().tls().fingerprint() + "\n" : ""),
                secure ? "TCP/TLS/MSRP" : "TCP/MSRP");
        return new Body(Mcdata.SDP, sdpChange.apply(sdp.replace("\n", "\r\n")));
    }

    /** The server's offer or answer. */
    public String remoteSdp() {
        return (outgoing ? awaitAnswer() : invite).body().part(Mcdata.SDP).text();
    }

    /** The value of an attribute in the server's SDP, or null. */
    public String remoteAttribute(String name) {
        Matcher line = Pattern.compile("(?m)^a=" + name + ":(.*)$").matcher(remoteSdp());
        return line.find() ? line.group(1).strip() : null;
    }

    /** Sends the INVITE. */
    public Call dial() {
        if (invite.header("Content-Type") == null) {
            parts.add(0, sdp());
            invite.body(Body.multipart(parts.toArray(Body[]::new)));
        }
        peer.send(invite);
        return this;
    }

    /** The final response to our INVITE, which this acknowledges. */
    public SipMessage awaitAnswer() {
        if (answer == null) {
            answer = peer.awaitResponse(invite);
            acknowledge(invite, answer);
        }
        return answer;
    }

    /** Sends CANCEL once a provisional response allows it (RFC 3261 9.1), and returns the answer to the CANCEL. */
    public SipMessage cancel() {
        peer.await("a provisional response", m -> !m.isRequest() && m.hasCallIdOf(invite) && m.status() < 200);
        return peer.exchange(invite.sibling("CANCEL"));
    }

    /** Answers an incoming call with 200 and sets up MSRP. */
    public Call accept() {
        return answer(ok()).connect();
    }

    /** The 200 to an incoming INVITE, not sent yet. */
    public SipMessage ok() {
        SipMessage ok = peer.response(invite, 200).set("Contact", contact()).body(sdp());
        String interval = invite.header("Session-Expires");
        return interval == null
                ? ok
                : ok.set("Session-Expires", interval.split(";")[0] + ";refresher=uas")
                        .set("Require", "timer");
    }

    /** Sends a final response to an incoming INVITE and waits for the ACK. MSRP is left alone. */
    public Call answer(SipMessage response) {
        answer = response;
        peer.send(response);
        awaitRequest("ACK");
        return this;
    }

    public Call refuse(int status) {
        return answer(peer.response(invite, status));
    }

    public Call refuse(int status, String warningText) {
        return answer(peer.response(invite, status).set("Warning", "399 peer.example \"" + warningText + "\""));
    }

    /** Waits for the 200 if the call is ours; then binds the MSRP session, as the active or the passive end. */
    public Call connect() {
        negotiate();
        if (outgoing ? "active".equals(remoteAttribute("setup")) : setup.equals("passive")) {
            msrp.awaitBinding();
        } else {
            msrp.open().bind();
        }
        return this;
    }

    /** As {@link #connect}, but only learns the server's path: the test opens and binds the connection its own way. */
    public MsrpEnd negotiate() {
        if (outgoing) {
            assertThat(awaitAnswer().status())
                    .as("answer to INVITE: %s", answer)
                    .isEqualTo(200);
        }
        return msrp.remotePath(remoteAttribute("path"));
    }

    /** A request in the dialog, not sent yet. */
    public SipMessage request(String method) {
        return inDialog(method, ++sequence).set("Contact", contact());
    }

    /** Sends a request in the dialog and returns its final response, acknowledged if it answers an INVITE. */
    public SipMessage exchange(SipMessage request) {
        SipMessage response = peer.exchange(request);
        if (request.method().equals("INVITE")) {
            acknowledge(request, response);
        }
        return response;
    }

    /** Sends BYE. The server's own BYE may have crossed it, so 481 is as good as 200. */
    public void hangUp() {
        ended = true;
        SipMessage response = exchange(request("BYE").without("Contact"));
        assertThat(response.status()).as("answer to BYE: %s", response).isIn(200, 481);
    }

    public SipMessage awaitBye() {
        SipMessage bye = awaitRequest("BYE");
        ended = true;
        return bye;
    }

    /** The next request of this method that has the call's Call-ID. */
    public SipMessage awaitRequest(String method) {
        return peer.await(method, m -> m.isRequest() && m.method().equals(method) && m.hasCallIdOf(invite));
    }

    void abandon() {
        if (!ended && answer != null && answer.status() == 200) {
            peer.send(request("BYE"));
        }
    }

    private void acknowledge(SipMessage request, SipMessage response) {
        peer.send(
                response.status() < 300
                        ? inDialog("ACK", request.sequence())
                        : request.sibling("ACK").set("To", response.header("To")));
    }

    /** RFC 3261 12.2.1.1. */
    private SipMessage inDialog(String method, int number) {
        SipMessage remote = outgoing ? answer : invite;
        SipMessage request = peer.request(method, remote.contactUri());
        remote.routeSet().forEach(route -> request.add("Route", route));
        return request.set("From", answer.header(outgoing ? "From" : "To"))
                .set("To", answer.header(outgoing ? "To" : "From"))
                .set("Call-ID", invite.header("Call-ID"))
                .set("CSeq", number + " " + method);
    }

    private String contact() {
        return "<" + peer.contactUri() + ">;" + kind.featureTag() + ";" + kind.icsiTag();
    }
}
