package org.mcxplane.sip.registrar;

import static javax.servlet.sip.SipServletResponse.SC_OK;

import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.SipServletResponse;
import org.mcxplane.media.cluster.Binding;
import org.mcxplane.media.spi.PublicIdentity;
import org.mcxplane.sip.message.Headers;
import org.mcxplane.sip.message.Refusal;

/** Learns from the IMS core who is registered (TS 24.229 5.7.1.1, TS 24.282 7.3.2). */
record ThirdPartyRegistrar(Logons logons) {
    void register(SipServletRequest request, PublicIdentity identity) throws Refusal, IOException {
        long seconds = Headers.seconds(request.getHeader("Expires"), Headers.FOREVER);
        Instant expires = Instant.now().truncatedTo(ChronoUnit.MILLIS).plusSeconds(seconds);
        if (seconds == 0) {
            logons.update(identity, all -> List.of());
        } else {
            logons.bind(
                    logons.authorise(identity),
                    identity,
                    old -> List.of(new Binding.ThroughCore(identity, "", expires)));
        }
        SipServletResponse response = request.createResponse(SC_OK);
        response.setHeader("Expires", Long.toString(seconds));
        response.send();
    }
}
