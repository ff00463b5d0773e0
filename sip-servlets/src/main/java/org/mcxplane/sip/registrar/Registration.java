package org.mcxplane.sip.registrar;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.stream.Stream;
import org.mcxplane.media.cluster.Binding;
import org.mcxplane.media.cluster.Binding.AtContact;
import org.mcxplane.media.spi.PublicIdentity;

/**
 * What one REGISTER asks of a user's bindings (RFC 3261 10.3 steps 6 and 7).
 *
 * @param removeAll for {@code Contact: *}
 * @param contacts one that expires at {@code now} is to be removed
 * @param sameUri compares two Contacts by the rules of RFC 3261 19.1.4
 */
record Registration(
        PublicIdentity identity,
        String callId,
        long sequence,
        Instant now,
        boolean removeAll,
        List<AtContact> contacts,
        BiPredicate<String, String> sameUri) {

    /** Whether a later REGISTER of the same client has overtaken this one. */
    boolean isStale(List<Binding> bindings) {
        return Binding.only(AtContact.class, bindings).stream()
                .anyMatch(old -> replaces(old) && old.callId().equals(callId) && old.sequence() > sequence);
    }

    /** The new bindings, the latest first. Not for one that is stale. */
    List<Binding> applyTo(List<Binding> bindings) {
        List<AtContact> result = new ArrayList<>();
        for (AtContact contact : contacts) {
            result.removeIf(earlier -> sameUri.test(earlier.contact(), contact.contact()));
            if (contact.expires().isAfter(now)) {
                result.add(contact);
            }
        }
        Stream<Binding> kept = bindings.stream().filter(old -> !(old instanceof AtContact at && replaces(at)));
        return Stream.concat(result.stream(), kept).toList();
    }

    private boolean replaces(AtContact old) {
        return old.identity().equals(identity)
                && (removeAll || contacts.stream().anyMatch(contact -> sameUri.test(contact.contact(), old.contact())));
    }
}
