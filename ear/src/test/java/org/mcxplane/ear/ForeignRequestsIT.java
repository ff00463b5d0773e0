package org.mcxplane.ear;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mcxplane.ear.harness.SystemTest;
import org.mcxplane.ear.peer.Kind;
import org.mcxplane.ear.peer.Peer;
import org.mcxplane.ear.peer.SipMessage;

/** Whose a request is, on a server with no other application. */
class ForeignRequestsIT extends SystemTest {
    @ParameterizedTest
    @CsvSource({"INVITE, 403, TCP", "MESSAGE, 403, UDP", "SUBSCRIBE, 489, TCP", "SUBSCRIBE, 489, UDP"})
    void refusesWhatNoApplicationTakesAndProxiesNothingOut(String method, int status, Peer.Transport transport) {
        Peer alice = peer(team.alice(), transport).register();
        Peer elsewhere = peer(team.bob(), Peer.Transport.TCP);

        SipMessage answer = alice.exchange(alice.request(method, elsewhere.contactUri())
                .set("Contact", "<" + alice.contactUri() + ">")
                .set("Event", "dialog")
                .set("Route", "<" + elsewhere.contactUri() + ";lr>"));

        assertThat(answer.status()).as("%s", answer).isEqualTo(status);
        assertThat(answer.header("Warning")).startsWith("399 mcx");
        elsewhere.assertNoRequest(method, Duration.ofMillis(200));
    }

    @Test
    void refusesARequestThatCannotGoAnotherHop() {
        Peer alice = registered(team.alice());
        SipMessage request = alice.request("MESSAGE", Peer.SERVICE_IDENTITY).set("Max-Forwards", "0");
        assertThat(alice.exchange(request).status()).isIn(403, 483);
    }

    @Test
    void servesARequestThatBearsTheNameOfAnotherNode() {
        Peer alice = registered(team.alice());
        Peer bob = registered(team.bob());
        var origin = alice.call(Kind.SDS_SESSION, bob.user());
        origin.invite().set("From", "\"MCX-Media-Plane\" " + origin.invite().header("From"));

        assertThat(Communication.establish(origin, bob).origin().awaitAnswer().status())
                .isEqualTo(200);
    }
}
