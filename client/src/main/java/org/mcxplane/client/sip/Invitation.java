package org.mcxplane.client.sip;

import org.mcxplane.protocols.sip.WarningHeader;

/** A communication that the server offers us, by an INVITE of its own or in a pre-established session. */
public interface Invitation {
    void refuse(int status, WarningHeader warning);
}
