package org.mcxplane.ear.peer;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;

/**
 * One user's SIP agent. It answers BYE, CANCEL and MESSAGE by itself unless told to {@link #leaveToTest} them; all that
 * it receives can be awaited either way.
 *
 * <pre>{@code
 * Call out = alice.call(Kind.STANDALONE_SDS, bob.user()).dial();
 * Call in = bob.awaitCall().accept();
 * out.connect().msrp().send(Mcdata.sds(data));
 * Body body = in.msrp().awaitMessage().body();
 * }</pre>
 */
public final class Peer implements AutoCloseable {
    public static final String SERVICE_IDENTITY = "sip:mcdata@mcx.example";

    public enum Transport {
        TCP,
        UDP
    }

    private final User user;
    private final Transport transport;
    private final String tag = Wire.token();
    private final Mailbox<SipMessage> received = new Mailbox<>();
    private final Set<String> answeredByItself = ConcurrentHashMap.newKeySet();
    private final List<SipMessage> unansweredInvites = new CopyOnWriteArrayList<>();
    private final List<Call> calls = new CopyOnWriteArrayList<>();
    private final MsrpPort msrpPort = Wire.get(MsrpPort::new);
    private final SipSocket socket;
    private final InetSocketAddress server;
    private volatile SipSocket.Route toServer;
    private volatile boolean untried;

    public Peer(User user, InetSocketAddress server, Transport transport) {
        this.user = user;
        this.transport = transport;
        answeredByItself.addAll(List.of("BYE", "CANCEL", "MESSAGE"));
        socket = Wire.get(() -> new SipSocket(this::receive));
        this.server = server;
        untried = transport == Transport.TCP;
        toServer = transport == Transport.UDP ? socket.udpTo(server) : Wire.get(() -> socket.tcpTo(server));
    }

    public User user() {
        return user;
    }

    public int sipPort() {
        return socket.port();
    }

    public String contactUri() {
        return "sip:%s@%s:%s;transport=%s"
                .formatted(
                        user.name(), Wire.HOST, socket.port(), transport.name().toLowerCase(Locale.ROOT));
    }

    /** From now on it offers MSRP over TLS, with its fingerprint, and answers such an offer. */
    public Peer withTls(TlsIdentity identity) {
        Wire.run(() -> msrpPort.listenWith(identity));
        return this;
    }

    public Peer register() {
        SipMessage response = exchange(registration(3600));
        assertThat(response.status()).as("answer to REGISTER: %s", response).isEqualTo(200);
        return this;
    }

    /** A REGISTER that is not sent yet. */
    public SipMessage registration(int expires) {
        return request("REGISTER", "sip:ims.example")
                .set("To", "<" + user.publicIdentity() + ">")
                .set("Contact", "<" + contactUri() + ">")
                .set("Expires", Integer.toString(expires));
    }

    /** A call that is not dialled yet, so that the test can change it. */
    public Call call(Kind kind, Target target) {
        return track(Call.outgoing(this, kind, target));
    }

    /** The next INVITE that starts a dialog, not answered yet. */
    public Call awaitCall() {
        return track(Call.incoming(this, await("an INVITE", Peer::startsDialog)));
    }

    /** A MESSAGE with a disposition notification for the original sender (TS 24.282 12.2.1.1), not sent yet. */
    public SipMessage disposition(Kind kind, User sender, Group groupOrNull, Body notification) {
        String group = groupOrNull == null ? "" : Mcdata.uriElement("mcdata-calling-group-id", groupOrNull.id());
        return serviceRequest("MESSAGE", kind)
                .body(Body.multipart(Mcdata.info(group), Mcdata.resourceList(sender), notification));
    }

    /** A request outside any dialog, not sent yet. */
    public SipMessage request(String method, String uri) {
        return new SipMessage(method + " " + uri + " SIP/2.0")
                .add(
                        "Via",
                        "SIP/2.0/%s %s:%s;branch=z9hG4bK%s"
                                .formatted(transport, Wire.HOST, socket.port(), Wire.token()))
                .add("Max-Forwards", "70")
                .add("From", "<" + user.publicIdentity() + ">;tag=" + tag)
                .add("To", "<" + uri + ">")
                .add("Call-ID", Wire.token())
                .add("CSeq", "1 " + method);
    }

    /** A request to the public service identity with the headers that name the service, not sent yet. */
    public SipMessage serviceRequest(String method, Kind kind) {
        return request(method, SERVICE_IDENTITY)
                .add("Accept-Contact", "*;" + kind.featureTag() + ";require;explicit")
                .add("Accept-Contact", "*;" + kind.icsiTag() + ";require;explicit")
                .add("P-Preferred-Service", kind.icsi());
    }

    public void send(SipMessage message) {
        SipSocket.Route route = message.isRequest() ? toServer : message.source;
        Wire.run(() -> route.send(message.octets()));
    }

    /** Sends the request and returns its final response. */
    public SipMessage exchange(SipMessage request) {
        boolean first = untried;
        untried = false;
        send(request);
        return first ? awaitFirstResponse(request) : awaitResponse(request);
    }

    /** A quiet Liberty may not read a connection that opens at the instant when another fails. A new one wakes it. */
    private SipMessage awaitFirstResponse(SipMessage request) {
        return received.poll(message -> message.isFinalResponseTo(request), Duration.ofSeconds(10))
                .orElseGet(() -> {
                    toServer = Wire.get(() -> socket.tcpTo(server));
                    return exchange(request);
                });
    }

    public SipMessage awaitResponse(SipMessage request) {
        return await("the answer to " + request.method(), message -> message.isFinalResponseTo(request));
    }

    public SipMessage awaitRequest(String method) {
        return await(method, message -> message.isRequest() && message.method().equals(method));
    }

    public SipMessage await(String what, Predicate<SipMessage> wanted) {
        return received.await(what + " at " + user.name(), wanted);
    }

    /** The requests of this method that have come and that no await has taken. */
    public List<SipMessage> requests(String method) {
        return received.items().stream()
                .filter(message -> message.isRequest() && message.method().equals(method))
                .toList();
    }

    /** Fails if such a request has come, or comes within that time. */
    public void assertNoRequest(String method, Duration within) {
        assertThat(received.poll(
                        message -> message.isRequest() && message.method().equals(method), within))
                .as("%s at %s", method, user.name())
                .isEmpty();
    }

    /** A response that is not sent yet. */
    public SipMessage response(SipMessage request, int status) {
        if (status >= 200) {
            unansweredInvites.remove(request);
        }
        return request.response(status, tag);
    }

    /** Stops answering requests of this method. */
    public Peer leaveToTest(String method) {
        answeredByItself.remove(method);
        return this;
    }

    MsrpPort msrpPort() {
        return msrpPort;
    }

    private Call track(Call call) {
        calls.add(call);
        return call;
    }

    private static boolean startsDialog(SipMessage message) {
        return message.isRequest()
                && message.method().equals("INVITE")
                && !message.header("To").contains(";tag=");
    }

    private void receive(SipMessage message) {
        if (startsDialog(message)) {
            unansweredInvites.add(message);
        }
        if (message.isRequest() && answeredByItself.contains(message.method())) {
            send(response(message, 200));
            if (message.method().equals("CANCEL")) {
                unansweredInvites.stream().filter(message::hasCallIdOf).forEach(invite -> send(response(invite, 487)));
            }
        }
        received.add(message);
    }

    /** Vanishes without a word, as a device does that loses its power. */
    @Override
    public void close() {
        Wire.run(socket::close);
        Wire.run(msrpPort::close);
    }

    /** Ends whatever is still going on, so that the server does not spend later tests on it. */
    public void leave() {
        try {
            unansweredInvites.forEach(invite -> send(response(invite, 486)));
            calls.forEach(Call::abandon);
        } catch (UncheckedIOException vanished) {
            calls.clear();
        }
        close();
    }
}
