package org.mcxplane.ear;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import java.util.List;
import java.util.stream.Stream;
import org.mcxplane.ear.harness.Node;
import org.mcxplane.ear.harness.Nodes;
import org.mcxplane.ear.harness.Team;
import org.mcxplane.ear.peer.Call;
import org.mcxplane.ear.peer.Kind;
import org.mcxplane.ear.peer.Mcdata;
import org.mcxplane.ear.peer.SipMessage;
import org.mcxplane.ear.peer.User;

/** What a client must see of a communication that has crossed separate functions. */
record AcrossNodes(Nodes nodes) {
    void assertPath(Call call, String scheme, Node participating) {
        List<URI> path = Stream.of(call.remoteAttribute("path").split(" "))
                .map(URI::create)
                .toList();
        assertThat(path)
                .map(URI::getHost)
                .containsExactly(participating.host(), nodes.controlling().host());
        assertThat(path).map(URI::getScheme).containsOnly(scheme);
        assertThat(call.remoteSdp())
                .contains(
                        "c=IN IP4 " + participating.host(),
                        "m=message " + path.get(0).getPort() + ' ');
        assertThat(call.remoteAttribute("fingerprint"))
                .isEqualTo(scheme.equals("msrps") ? call.msrp().link().serverFingerprint() : null);
    }

    void assertInvitation(SipMessage invite, Kind kind, User recipient, boolean toGroup) {
        Team team = nodes.team();
        assertThat(Stream.of("request-type", "mcdata-request-uri", "mcdata-calling-user-id", "mcdata-calling-group-id"))
                .map(element -> Mcdata.infoValue(invite.body(), element))
                .containsExactly(
                        kind.requestType(toGroup ? team.fire() : recipient),
                        recipient.id(),
                        team.alice().id(),
                        toGroup ? team.fire().id() : null);
        assertThat(invite.header("P-Asserted-Identity"))
                .contains(nodes.controlling().identity());
        assertThat(invite.header("Referred-By")).contains(team.alice().publicIdentity());
        assertThat(invite.header("Contact")).contains("isfocus");
    }
}
