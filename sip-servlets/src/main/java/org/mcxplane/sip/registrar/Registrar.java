package org.mcxplane.sip.registrar;

import static javax.servlet.sip.SipServletResponse.SC_BAD_REQUEST;
import static javax.servlet.sip.SipServletResponse.SC_OK;
import static javax.servlet.sip.SipServletResponse.SC_SERVER_INTERNAL_ERROR;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import javax.servlet.sip.Address;
import javax.servlet.sip.ServletParseException;
import javax.servlet.sip.SipFactory;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.SipServletResponse;
import org.jspecify.annotations.Nullable;
import org.mcxplane.media.cluster.Binding;
import org.mcxplane.media.node.MediaPlane;
import org.mcxplane.media.settings.Catalogue;
import org.mcxplane.media.spi.PublicIdentity;
import org.mcxplane.protocols.documents.UserProfile;
import org.mcxplane.protocols.mcdata.WarningCode;
import org.mcxplane.protocols.text.Printable;
import org.mcxplane.sip.message.Headers;
import org.mcxplane.sip.message.Identities;
import org.mcxplane.sip.message.Refusal;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Answers REGISTER. The peer is trusted, so there is no challenge. */
public final class Registrar {
    private static final Logger LOG = LoggerFactory.getLogger(Registrar.class);

    private final MediaPlane plane;
    private final SipFactory factory;

    public Registrar(MediaPlane plane, SipFactory factory) {
        this.plane = plane;
        this.factory = factory;
    }

    public void register(SipServletRequest request) throws Refusal, IOException {
        PublicIdentity identity =
                Identities.of(request.getTo()).orElseThrow(() -> new Refusal(WarningCode.USER_UNKNOWN));
        UserProfile user = plane.directory()
                .userOf(identity)
                .flatMap(plane.directory()::profile)
                .orElseThrow(() -> new Refusal(WarningCode.USER_UNKNOWN));
        Registration registration = read(request, identity);
        int maxContacts = plane.settings().get(Catalogue.REGISTRAR_MAX_CONTACTS);
        plane.cluster().affiliations().replace(user.id(), user.implicitAffiliations());
        List<Binding> bindings =
                plane.cluster().bindings().update(user.id(), old -> registration.applyTo(old, maxContacts));
        if (registration.isStale(bindings)) {
            throw new Refusal(SC_SERVER_INTERNAL_ERROR, "a REGISTER with a higher CSeq came first");
        }
        LOG.debug("{} has {} bindings", user.id(), bindings.size());
        SipServletResponse response = request.createResponse(SC_OK);
        for (Binding binding : bindings) {
            if (binding.identity().equals(identity)) {
                long millis =
                        Duration.between(registration.now(), binding.expires()).toMillis();
                response.addHeader("Contact", "<" + binding.contact() + ">;expires=" + (millis + 999) / 1000);
            }
        }
        response.send();
    }

    private Registration read(SipServletRequest request, PublicIdentity identity) throws Refusal {
        Instant now = Instant.now().truncatedTo(ChronoUnit.MILLIS);
        long sequence = Long.parseLong(request.getHeader("CSeq").strip().replaceFirst("\\s.*", ""));
        long longest = plane.settings().get(Catalogue.REGISTRAR_MAX_EXPIRES).toSeconds();
        long expires = seconds(request.getHeader("Expires"), longest);
        List<Address> addresses = Headers.addresses(request, "Contact");
        boolean removeAll = addresses.stream().anyMatch(Address::isWildcard);
        if (removeAll && (addresses.size() > 1 || expires != 0)) {
            throw new Refusal(SC_BAD_REQUEST, "Contact: * must stand alone, with Expires: 0");
        }
        List<Binding> contacts = new ArrayList<>();
        for (Address address : removeAll ? List.<Address>of() : addresses) {
            if (!address.getURI().isSipURI()) {
                throw new Refusal(SC_BAD_REQUEST, "a Contact must be a SIP URI");
            }
            contacts.add(new Binding(
                    identity,
                    address.getURI().toString(),
                    request.getInitialTransport().toLowerCase(Locale.ROOT),
                    preference(address.getParameter("q")),
                    request.getCallId(),
                    sequence,
                    now.plusSeconds(Math.min(longest, seconds(address.getParameter("expires"), expires)))));
        }
        return new Registration(identity, request.getCallId(), sequence, now, removeAll, contacts, this::sameUri);
    }

    private static long seconds(@Nullable String text, long ifAbsent) throws Refusal {
        if (text != null && !text.strip().matches("[0-9]{1,18}")) {
            throw new Refusal(SC_BAD_REQUEST, "the expiry " + Printable.quoted(text) + " is not a number of seconds");
        }
        return text == null ? ifAbsent : Long.parseLong(text.strip());
    }

    private static float preference(@Nullable String q) throws Refusal {
        if (q != null && !q.matches("0(\\.[0-9]*)?|1(\\.0*)?")) {
            throw new Refusal(SC_BAD_REQUEST, "the q-value " + Printable.quoted(q) + " is not from 0 to 1");
        }
        return q == null ? 1 : Float.parseFloat(q);
    }

    private boolean sameUri(String one, String other) {
        try {
            return one.equals(other) || factory.createURI(one).equals(factory.createURI(other));
        } catch (ServletParseException e) {
            return false;
        }
    }
}
