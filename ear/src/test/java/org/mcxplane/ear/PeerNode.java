package org.mcxplane.ear;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.function.Consumer;
import org.mcxplane.ear.harness.Nodes;
import org.mcxplane.ear.harness.Team;
import org.mcxplane.ear.peer.Body;
import org.mcxplane.ear.peer.Call;
import org.mcxplane.ear.peer.Kind;
import org.mcxplane.ear.peer.Mailbox;
import org.mcxplane.ear.peer.Mcdata;
import org.mcxplane.ear.peer.Peer;
import org.mcxplane.ear.peer.SipMessage;
import org.mcxplane.ear.peer.User;

/** Stands in for another function, with a call of alice's, towards the terminating node. */
record PeerNode(Nodes nodes, Peer alice) {
    /** Invites a user to the group fire as a controlling function would, from an address among the nodes'. */
    String warningFor(User user, String contactParameter, Consumer<SipMessage> change) throws IOException {
        Team team = nodes.team();
        InetSocketAddress node = nodes.terminating().sip();
        String own = "127.0.4.9";
        try (Socket socket = new Socket(node.getAddress(), node.getPort(), InetAddress.getByName(own), 0)) {
            socket.setSoTimeout((int) Mailbox.PATIENCE.toMillis());
            Call call = alice.call(Kind.SDS_SESSION, team.fire());
            SipMessage invite = call.invite();
            invite.set("Via", "SIP/2.0/TCP %s:%s;branch=z9hG4bK%s".formatted(own, socket.getLocalPort(), user.name()))
                    .set("Contact", invite.header("Contact") + contactParameter)
                    .body(Body.multipart(
                            call.sdp(),
                            Mcdata.info("<request-type>group-sds-session</request-type>"
                                    + Mcdata.uriElement("mcdata-request-uri", user.id())
                                    + Mcdata.uriElement(
                                            "mcdata-calling-user-id",
                                            team.alice().id())
                                    + Mcdata.uriElement(
                                            "mcdata-calling-group-id",
                                            team.fire().id()))));
            change.accept(invite);
            socket.getOutputStream().write(invite.octets());
            return new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8))
                    .lines()
                    .filter(line -> line.startsWith("Warning:"))
                    .findFirst()
                    .orElseThrow();
        }
    }
}
