package org.mcxplane.ear;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.mcxplane.ear.harness.SystemTest;
import org.mcxplane.ear.peer.Call;
import org.mcxplane.ear.peer.Kind;
import org.mcxplane.ear.peer.Peer;
import org.mcxplane.ear.peer.SipMessage;

/** Session timers (RFC 4028) free a communication whose BYE never comes, whether or not the peer has timers. */
class SessionTimerIT extends SystemTest {
    private Peer alice;
    private Peer bob;
    private Call origin;

    @BeforeEach
    void peers() {
        alice = registered(team.alice());
        bob = registered(team.bob());
        origin = alice.call(Kind.SDS_SESSION, team.bob());
    }

    @Test
    void refusesAnIntervalBelowItsMinimum() {
        origin.invite().set("Session-Expires", "1");
        SipMessage response = origin.dial().awaitAnswer();
        assertThat(response.status()).isEqualTo(422);
        assertThat(response.header("Min-SE")).isEqualTo("2");
    }

    @Test
    void asksAgainWithTheRecipientsMinimum() {
        origin.dial();
        Call first = bob.awaitCall();
        first.answer(bob.response(first.invite(), 422).set("Min-SE", "7200"));

        SipMessage second = bob.awaitCall().accept().invite();
        assertThat(List.of(second.header("Session-Expires"), second.header("Min-SE")))
                .containsOnly("7200");
        assertThat(origin.awaitAnswer().status()).isEqualTo(200);
    }

    @Test
    void releasesACallerThatDoesNotRefresh() {
        origin.invite().set("x", "6");
        Call leg = Communication.establish(origin, bob).legs().get(0);

        assertThat(origin.awaitBye().header("Reason")).contains("cause=408", "session timer expired");
        leg.awaitBye();
        origin.msrp().link().awaitClosed();
    }

    @Test
    void aRefreshStartsTheIntervalAnew() {
        origin.invite().set("Session-Expires", "6");
        Communication.establish(origin, bob);

        SipMessage update =
                origin.request("UPDATE").set("Supported", "timer").set("Session-Expires", "600;refresher=uac");
        assertThat(origin.exchange(update).header("Session-Expires")).isEqualTo("600;refresher=uac");
        alice.assertNoRequest("BYE", Duration.ofSeconds(5));
    }

    @Test
    void refreshesACallerWithoutTimersByInviteUntilItIsGone() {
        origin.invite().without("Supported").set("Session-Expires", "6");
        Call leg = Communication.establish(origin, bob).legs().get(0);
        assertThat(origin.awaitAnswer().header("Session-Expires")).isEqualTo("6;refresher=uas");
        assertThat(origin.awaitAnswer().header("Require")).isNull();

        SipMessage refresh = origin.awaitRequest("INVITE");
        assertThat(refresh.body().text()).isEqualTo(origin.remoteSdp());
        assertThat(origin.exchange(origin.request("UPDATE").body(origin.sdp())).status())
                .isEqualTo(491);
        alice.send(alice.response(refresh, 200)
                .set("Contact", "<" + alice.contactUri() + ">")
                .body(origin.sdp()));
        origin.awaitRequest("ACK");

        alice.send(alice.response(origin.awaitRequest("INVITE"), 481));
        leg.awaitBye();
    }

    @Test
    void refreshesARecipientByUpdateAndReleasesItWhenItFallsSilent() {
        origin.dial();
        Call leg = bob.awaitCall();
        leg.answer(leg.ok().set("Session-Expires", "6;refresher=uac").set("Allow", "INVITE, BYE, UPDATE"))
                .connect();
        origin.connect();

        SipMessage update = leg.awaitRequest("UPDATE");
        assertThat(update.header("Session-Expires")).isEqualTo("6;refresher=uac");
        bob.send(bob.response(update, 200).set("Session-Expires", "6;refresher=uac"));
        leg.awaitRequest("UPDATE");

        assertThat(leg.awaitBye().header("Reason")).contains("session timer expired");
        origin.awaitBye();
    }
}
