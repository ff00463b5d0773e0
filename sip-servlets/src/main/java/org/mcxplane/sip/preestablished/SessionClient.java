package org.mcxplane.sip.preestablished;

import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.mcxplane.media.cluster.Binding;
import org.mcxplane.media.cluster.Bindings;
import org.mcxplane.media.spi.PublicIdentity;
import org.mcxplane.protocols.mcdata.McdataId;

/**
 * The client that has set up a session.
 *
 * @param logons the bindings that may be its own, as closely as its INVITE tells
 */
record SessionClient(Bindings bindings, McdataId user, List<Binding> logons) {
    /** Behind an IMS core no binding has the client's Contact; without one a user may send under any identity. */
    static SessionClient of(Bindings bindings, McdataId user, List<PublicIdentity> identities, String contact) {
        List<Binding> all = bindings.of(user);
        List<Binding> closest = Stream.<Predicate<Binding>>of(
                        binding -> binding instanceof Binding.AtContact own
                                && own.contact().equals(contact),
                        binding -> identities.contains(binding.identity()))
                .map(fits -> all.stream().filter(fits).toList())
                .filter(found -> !found.isEmpty())
                .findFirst()
                .orElse(all);
        return new SessionClient(bindings, user, closest);
    }

    boolean isLoggedOn() {
        return bindings.of(user).stream()
                .filter(now -> logons.stream().anyMatch(then -> continues(now, then)))
                .anyMatch(now -> bindings.userOf(now.identity()).equals(Optional.of(user)));
    }

    private static boolean continues(Binding now, Binding then) {
        return then instanceof Binding.AtContact
                ? then.isSameClient(now)
                : then.identity().equals(now.identity());
    }
}
