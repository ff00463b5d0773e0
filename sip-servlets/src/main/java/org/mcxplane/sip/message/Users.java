package org.mcxplane.sip.message;

import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import javax.servlet.sip.SipServletRequest;
import org.mcxplane.media.cluster.Binding;
import org.mcxplane.media.cluster.Bindings;
import org.mcxplane.media.spi.Directory;
import org.mcxplane.media.spi.PublicIdentity;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mcdata.WarningCode;

/** What a participating function knows of its users: who sent a request, and where a user is reached. */
public record Users(Directory directory, Bindings bindings, ImsCore core) {
    /**
     * The sender must be bound (TS 24.282 9.2.3.3.3). What a client writes in mcdata-info does not count. Without an
     * IMS core, a registered user may send under any of its identities.
     */
    public McdataId senderOf(SipServletRequest request) throws Refusal {
        return core.identitiesOfSender(request).stream()
                .flatMap(identity -> bindings
                        .userOf(identity)
                        .or(() -> directory
                                .userOf(identity)
                                .filter(user ->
                                        !core.isPresent() && !bindings.of(user).isEmpty()))
                        .stream())
                .filter(user -> directory.profile(user).isPresent())
                .findFirst()
                .orElseThrow(() -> new Refusal(WarningCode.USER_UNKNOWN));
    }

    /**
     * The highest q-value first, and among equals the one that registered last. An identity that is registered with
     * the IMS core comes once, since the core reaches all its clients.
     */
    public List<Binding> clientsOf(McdataId user) {
        Set<PublicIdentity> throughCore = new HashSet<>();
        return bindings.of(user).stream()
                .filter(binding -> binding instanceof Binding.AtContact || throughCore.add(binding.identity()))
                .sorted(Comparator.comparing(Binding::preference).reversed())
                .toList();
    }
}
