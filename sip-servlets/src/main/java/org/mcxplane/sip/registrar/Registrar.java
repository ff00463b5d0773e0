package org.mcxplane.sip.registrar;

import java.io.IOException;
import javax.servlet.sip.SipFactory;
import javax.servlet.sip.SipServletRequest;
import org.mcxplane.media.node.MediaPlane;
import org.mcxplane.media.settings.Catalogue;
import org.mcxplane.media.spi.PublicIdentity;
import org.mcxplane.protocols.mcdata.WarningCode;
import org.mcxplane.sip.message.Identities;
import org.mcxplane.sip.message.ImsCore;
import org.mcxplane.sip.message.Refusal;

/** Takes REGISTER, from a client or from the IMS core. */
public final class Registrar {
    private final ImsCore core;
    private final boolean takesPlain;
    private final PlainRegistrar plain;
    private final ThirdPartyRegistrar thirdParty;

    public Registrar(MediaPlane plane, SipFactory factory, ImsCore core) {
        this.core = core;
        Logons logons = new Logons(plane);
        takesPlain = plane.settings().get(Catalogue.REGISTRAR_ENABLED).orElse(!core.isPresent());
        plain = new PlainRegistrar(plane.settings(), factory, logons);
        thirdParty = new ThirdPartyRegistrar(logons);
    }

    /** Whether a REGISTER is for us. */
    public boolean takes(SipServletRequest request) {
        return takesPlain || isThirdParty(request);
    }

    public void register(SipServletRequest request) throws Refusal, IOException {
        PublicIdentity identity =
                Identities.of(request.getTo()).orElseThrow(() -> new Refusal(WarningCode.USER_UNKNOWN));
        if (isThirdParty(request)) {
            thirdParty.register(request, identity);
        } else {
            plain.register(request, identity);
        }
    }

    /** Its From is the S-CSCF (TS 24.229 5.4.1.7). */
    private boolean isThirdParty(SipServletRequest request) {
        return core.isPresent() && !Identities.of(request.getFrom()).equals(Identities.of(request.getTo()));
    }
}
