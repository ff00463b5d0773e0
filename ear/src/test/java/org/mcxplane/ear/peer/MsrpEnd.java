package org.mcxplane.ear.peer;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The peer's end of one MSRP session. By default it answers each SEND with 200, and sends a success REPORT where one is
 * asked for.
 */
public final class MsrpEnd {
    private static final int CHUNK_SIZE = 32 * 1024;

    private final MsrpPort port;
    private final String uri;
    private final Mailbox<MsrpFrame> sends = new Mailbox<>();
    private final Mailbox<MsrpFrame> responses = new Mailbox<>();
    private final Mailbox<MsrpFrame> reports = new Mailbox<>();
    private final Mailbox<MsrpMessage> messages = new Mailbox<>();
    private final Map<String, List<MsrpFrame>> unfinished = new ConcurrentHashMap<>();
    private volatile MsrpLink link;
    private volatile String remotePath;
    private volatile int answer = 200;
    private volatile boolean confirms = true;

    MsrpEnd(MsrpPort port, String uri) {
        this.port = port;
        this.uri = uri;
    }

    public String uri() {
        return uri;
    }

    public String remotePath() {
        return remotePath;
    }

    public MsrpEnd remotePath(String path) {
        remotePath = path;
        return this;
    }

    public MsrpLink link() {
        return link;
    }

    /** Opens a connection to the server's port, without sending anything. */
    public MsrpEnd open() {
        return share(port.connect(URI.create(remotePath.split(" ")[0])));
    }

    /** Uses a connection of another session of the same peer. */
    public MsrpEnd share(MsrpLink existing) {
        link = existing;
        return this;
    }

    /** RFC 4975 5.4. */
    public MsrpEnd bind() {
        MsrpFrame response = exchange(request("SEND").set("Byte-Range", "1-0/0"));
        assertThat(response.status())
                .as("answer to the binding SEND: %s", response)
                .isEqualTo(200);
        return this;
    }

    void awaitBinding() {
        sends.await("the server's binding SEND", send -> send.content().length == 0);
    }

    /** Answers each SEND from now on with this status; 0 stands for no answer at all. */
    public MsrpEnd answerWith(int status) {
        answer = status;
        return this;
    }

    /** Leaves success REPORTs to the test: see {@link #report}. */
    public MsrpEnd withholdReports() {
        confirms = false;
        return this;
    }

    /** A request with both paths and a new Message-ID, not sent yet. */
    public MsrpFrame request(String method) {
        return frame(method).set("Message-ID", Wire.token());
    }

    /** A response, not sent yet. */
    public MsrpFrame response(String transaction, int status) {
        return frame(status + (status == 200 ? " OK" : " Refused")).transaction(transaction);
    }

    /** The body as one SEND, not sent yet. */
    public MsrpFrame chunk(Body body) {
        return chunks(body, body.octets().length).get(0);
    }

    /** The body as the SENDs of one message, not sent yet. */
    public List<MsrpFrame> chunks(Body body, int size) {
        String messageId = Wire.token();
        int total = body.octets().length;
        List<MsrpFrame> chunks = new ArrayList<>();
        int start = 0;
        do {
            int end = Math.min(total, start + size);
            // A chunk over 2048 octets must be interruptible, and so cannot state its end (RFC 4975 7.1.1).
            chunks.add(frame("SEND")
                    .set("Message-ID", messageId)
                    .set("Byte-Range", (start + 1) + "-" + (end - start > 2048 ? "*" : end) + "/" + total)
                    .content(body.type(), Arrays.copyOfRange(body.octets(), start, end))
                    .flag(end == total ? '$' : '+'));
            start = end;
        } while (start < total);
        return chunks;
    }

    /** Sends the body, and fails unless each chunk gets 200. Returns the Message-ID. */
    public String send(Body body) {
        return send(chunks(body, CHUNK_SIZE));
    }

    public String send(List<MsrpFrame> chunks) {
        MsrpFrame response = offer(chunks);
        assertThat(response.status()).as("answer to SEND: %s", response).isEqualTo(200);
        return chunks.get(0).header("Message-ID");
    }

    /** Sends chunk after chunk until one is refused, and returns the last response. */
    public MsrpFrame offer(List<MsrpFrame> chunks) {
        MsrpFrame response = null;
        for (int i = 0; i < chunks.size() && (response == null || response.status() == 200); i++) {
            response = exchange(chunks.get(i));
        }
        return response;
    }

    public MsrpFrame exchange(MsrpFrame request) {
        write(request);
        return awaitResponse(request);
    }

    public void write(MsrpFrame frame) {
        link.write(frame.octets());
    }

    /** Sends a REPORT on the whole of a received message. */
    public void report(MsrpMessage message, String status) {
        int length = message.body().octets().length;
        write(frame("REPORT")
                .set("Message-ID", message.header("Message-ID"))
                .set("Byte-Range", "1-" + length + "/" + length)
                .set("Status", "000 " + status));
    }

    public MsrpFrame awaitResponse(MsrpFrame request) {
        return responses.await(
                "the answer to " + request, response -> response.transaction().equals(request.transaction()));
    }

    /** The next complete message. */
    public MsrpMessage awaitMessage() {
        return messages.await("a complete MSRP message", MsrpMessage::isComplete);
    }

    public MsrpMessage awaitAbort() {
        return messages.await("an aborted MSRP message", message -> !message.isComplete());
    }

    /** The next SEND with content, whether or not it ends its message. */
    public MsrpFrame awaitChunk() {
        return sends.await("an MSRP chunk", send -> send.content().length > 0);
    }

    public MsrpFrame awaitReport() {
        return reports.await("an MSRP REPORT", any -> true);
    }

    /** The complete messages that have come and that no await has taken. */
    public List<MsrpMessage> completeMessages() {
        return messages.items().stream().filter(MsrpMessage::isComplete).toList();
    }

    /** The SENDs that have come, bodiless ones too, and that no await has taken as chunks. */
    public List<MsrpFrame> sends() {
        return sends.items();
    }

    /** The REPORTs that have come and that no await has taken. */
    public List<MsrpFrame> reports() {
        return reports.items();
    }

    /** The responses that have come and that no await has taken. */
    public List<MsrpFrame> responses() {
        return responses.items();
    }

    void receive(MsrpLink source, MsrpFrame frame) {
        if (link == null) {
            link = source;
            remotePath = frame.header("From-Path");
        }
        if (frame.isResponse()) {
            responses.add(frame);
        } else if (frame.is("REPORT")) {
            reports.add(frame);
        } else {
            receiveSend(frame);
        }
    }

    private void receiveSend(MsrpFrame send) {
        String wish = String.valueOf(send.header("Failure-Report"));
        if (answer != 0 && !wish.equals("no") && !(wish.equals("partial") && answer == 200)) {
            write(response(send.transaction(), answer));
        }
        String id = send.header("Message-ID");
        if (send.header("Content-Type") != null || unfinished.containsKey(id)) {
            unfinished.computeIfAbsent(id, any -> new ArrayList<>()).add(send);
            if (send.flag() != '+') {
                finish(new MsrpMessage(unfinished.remove(id)));
            }
        }
        sends.add(send);
    }

    private void finish(MsrpMessage message) {
        if (confirms && answer == 200 && message.isComplete() && "yes".equals(message.header("Success-Report"))) {
            report(message, "200 OK");
        }
        messages.add(message);
    }

    private MsrpFrame frame(String methodOrStatus) {
        return new MsrpFrame(methodOrStatus).set("To-Path", remotePath).set("From-Path", uri);
    }
}
