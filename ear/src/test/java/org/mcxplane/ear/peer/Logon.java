package org.mcxplane.ear.peer;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.regex.Pattern;

/** The requests of service authorisation and affiliation (TS 24.282 7.2, 8.2). Those that it returns are not sent yet. */
public final class Logon {
    public static final String FOREVER = "4294967295";

    private Logon() {}

    public static Body credentials(Peer peer, String token) {
        return Mcdata.info("""
                <mcdata-access-token type="Normal"><mcdataString>%s</mcdataString></mcdata-access-token>
                <mcdata-client-id type="Normal"><mcdataString>%s</mcdataString></mcdata-client-id>
                """.formatted(token, clientId(peer)));
    }

    public static SipMessage authorisation(Peer peer, String token) {
        Body settings = new Body(
                "application/poc-settings+xml", "<poc-settings xmlns=\"urn:oma:params:xml:ns:poc:poc-settings\"/>");
        return about(peer, "PUBLISH", "poc-settings").body(Body.multipart(credentials(peer, token), settings));
    }

    public static SipMessage affiliation(Peer peer, String publicationId, Group... groups) {
        StringBuilder list = new StringBuilder();
        for (Group group : groups) {
            list.append("<m:affiliation group=\"").append(group.id()).append("\"/>");
        }
        Body presence =
                new Body("application/pidf+xml", """
                <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcdataPresInfo:1.0" entity="%s">
                  <tuple id="%s"><status>%s</status></tuple>
                  <m:p-id>%s</m:p-id>
                </presence>
                """.formatted(peer.user().id(), clientId(peer), list, publicationId));
        return about(peer, "PUBLISH", "presence").body(Body.multipart(naming(peer.user()), presence));
    }

    /** Replaces the user's groups. */
    public static void affiliate(Peer peer, Group... groups) {
        SipMessage answer = peer.exchange(affiliation(peer, Wire.token(), groups));
        assertThat(answer.status()).as("%s", answer).isEqualTo(200);
    }

    public static SipMessage subscription(Peer peer, User user) {
        return about(peer, "SUBSCRIBE", "presence")
                .set("Contact", "<" + peer.contactUri() + ">")
                .set("Accept", "application/pidf+xml")
                .body(naming(user));
    }

    /** Answers the next NOTIFY. */
    public static SipMessage awaitNotify(Peer peer) {
        SipMessage notify = peer.awaitRequest("NOTIFY");
        peer.send(peer.response(notify, 200));
        return notify;
    }

    public static List<String> groupsIn(SipMessage notify) {
        return Pattern.compile("affiliation group=\"([^\"]+)\" status=\"affiliated\"")
                .matcher(notify.body().part("application/pidf+xml").text())
                .results()
                .map(found -> found.group(1))
                .toList();
    }

    /** With no body. */
    public static SipMessage about(Peer peer, String method, String event) {
        return peer.request(method, Peer.SERVICE_IDENTITY)
                .set("P-Preferred-Service", "urn:urn-7:3gpp-service.ims.icsi.mcdata")
                .set("Event", event)
                .set("Expires", FOREVER);
    }

    public static String clientId(Peer peer) {
        return "urn:uuid:00000000-0000-4000-8000-%012d".formatted(peer.sipPort());
    }

    private static Body naming(User user) {
        return Mcdata.info(Mcdata.uriElement("mcdata-request-uri", user.id()));
    }
}
