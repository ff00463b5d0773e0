package org.mcxplane.sip.deferred;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.mcxplane.media.cluster.Binding;

/** The registrations that a user had at one time. A refresh keeps its Call-ID (RFC 3261 10.2.4), and so is not new. */
record Logons(Set<String> keys) {
    static final Logons NONE = new Logons(Set.of());

    static Logons of(List<Binding> bindings) {
        return new Logons(bindings.stream().map(Logons::key).collect(Collectors.toUnmodifiableSet()));
    }

    private static String key(Binding binding) {
        return binding instanceof Binding.AtContact own
                ? own.contact() + ' ' + own.callId()
                : binding.identity().uri();
    }

    boolean hasAnyBeyond(Logons earlier) {
        return !earlier.keys.containsAll(keys);
    }
}
