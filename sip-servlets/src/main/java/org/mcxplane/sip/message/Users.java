package org.mcxplane.sip.message;

import java.util.Comparator;
import java.util.List;
import javax.servlet.sip.SipServletRequest;
import org.mcxplane.media.cluster.Binding;
import org.mcxplane.media.cluster.Bindings;
import org.mcxplane.media.spi.Directory;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mcdata.WarningCode;

/** What a participating function knows of its users: who sent a request, and where a user is reached. */
public record Users(Directory directory, Bindings bindings) {
    /** The sender must be registered (TS 24.282 9.2.3.3.3). What a client writes in mcdata-info does not count. */
    public McdataId senderOf(SipServletRequest request) throws Refusal {
        return Identities.ofSender(request).stream()
                .flatMap(identity -> directory.userOf(identity).stream())
                .filter(user -> !bindings.of(user).isEmpty())
                .findFirst()
                .orElseThrow(() -> new Refusal(WarningCode.USER_UNKNOWN));
    }

    /** The highest q-value first, and among equals the one that registered last. */
    public List<Binding> clientsOf(McdataId user) {
        return bindings.of(user).stream()
                .sorted(Comparator.comparing(Binding::preference).reversed())
                .toList();
    }
}
