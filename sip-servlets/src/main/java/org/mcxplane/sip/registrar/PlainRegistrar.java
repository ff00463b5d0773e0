package org.mcxplane.sip.registrar;

import static javax.servlet.sip.SipServletResponse.SC_BAD_REQUEST;
import static javax.servlet.sip.SipServletResponse.SC_OK;
import static javax.servlet.sip.SipServletResponse.SC_SERVER_INTERNAL_ERROR;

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
import org.mcxplane.media.cluster.Binding.AtContact;
import org.mcxplane.media.settings.Catalogue;
import org.mcxplane.media.settings.Settings;
import org.mcxplane.media.spi.PublicIdentity;
import org.mcxplane.protocols.documents.UserProfile;
import org.mcxplane.protocols.mcdata.Credentials;
import org.mcxplane.protocols.text.Printable;
import org.mcxplane.sip.message.Acceptances;
import org.mcxplane.sip.message.Bodies;
import org.mcxplane.sip.message.Flows;
import org.mcxplane.sip.message.Headers;
import org.mcxplane.sip.message.Refusal;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Answers a client's own REGISTER (RFC 3261 10.3). The peer is trusted, so there is no challenge. */
final class PlainRegistrar {
    private static final Logger LOG = LoggerFactory.getLogger(PlainRegistrar.class);

    private final Settings settings;
    private final SipFactory factory;
    private final ServiceAuthorisation authorisation;
    private final Logons logons;
    private final Flows flows;
    private final Acceptances acceptances;

    PlainRegistrar(
            Settings settings,
            SipFactory factory,
            ServiceAuthorisation authorisation,
            Logons logons,
            Flows flows,
            Acceptances acceptances) {
        this.flows = flows;
        this.acceptances = acceptances;
        this.authorisation = authorisation;
        this.settings = settings;
        this.factory = factory;
        this.logons = logons;
    }

    void register(SipServletRequest request, PublicIdentity identity) throws Refusal {
        UserProfile user = authorisation.authorise(
                identity,
                authorisation.tokens().isEmpty() ? Credentials.NONE : ServiceAuthorisation.credentialsOf(request));
        Registration registration = read(request, identity);
        // Before its CSK is taken, and again after the binding, since a later REGISTER may come in between.
        requireLatest(registration, logons.bindingsOf(user.id()));
        CskUpload csk = authorisation.cskIn(Bodies.parts(request));
        List<Binding> bindings = csk.take(
                user.id(),
                registration.contacts().stream()
                        .filter(contact -> contact.expires().isAfter(registration.now()))
                        .findFirst(),
                () -> logons.bind(user, identity, old -> apply(registration, request, old)));
        requireLatest(registration, bindings);
        LOG.debug("{} has {} bindings", user.id(), bindings.size());
        SipServletResponse response = csk.noteIn(request.createResponse(SC_OK));
        for (AtContact binding : Binding.only(AtContact.class, bindings)) {
            if (binding.identity().equals(identity) && binding.expires().isAfter(registration.now())) {
                long millis =
                        Duration.between(registration.now(), binding.expires()).toMillis();
                response.addHeader("Contact", "<" + binding.contact() + ">;expires=" + (millis + 999) / 1000);
            }
        }
        acceptances.send(response);
    }

    private static void requireLatest(Registration registration, List<Binding> bindings) throws Refusal {
        if (registration.isStale(bindings)) {
            throw new Refusal(SC_SERVER_INTERNAL_ERROR, "a REGISTER with a higher CSeq came first");
        }
    }

    /** Notes the flows when nothing can refuse the request, but before the binding, on which another node may send. */
    private List<Binding> apply(Registration registration, SipServletRequest request, List<Binding> old) {
        if (registration.isStale(old)) {
            return old;
        }
        registration.contacts().forEach(contact -> flows.note(contact, request));
        return registration.applyTo(old);
    }

    private Registration read(SipServletRequest request, PublicIdentity identity) throws Refusal {
        Instant now = Instant.now().truncatedTo(ChronoUnit.MILLIS);
        long sequence = Long.parseLong(request.getHeader("CSeq").strip().replaceFirst("\\s.*", ""));
        long longest = settings.get(Catalogue.REGISTRAR_MAX_EXPIRES).toSeconds();
        long expires = Headers.seconds(request.getHeader("Expires"), longest);
        List<Address> addresses = Headers.addresses(request, "Contact");
        boolean removeAll = addresses.stream().anyMatch(Address::isWildcard);
        if (removeAll && (addresses.size() > 1 || expires != 0)) {
            throw new Refusal(SC_BAD_REQUEST, "Contact: * must stand alone, with Expires: 0");
        }
        List<AtContact> contacts = new ArrayList<>();
        for (Address address : removeAll ? List.<Address>of() : addresses) {
            if (!address.getURI().isSipURI()) {
                throw new Refusal(SC_BAD_REQUEST, "a Contact must be a SIP URI");
            }
            contacts.add(new AtContact(
                    identity,
                    address.getURI().toString(),
                    request.getInitialTransport().toLowerCase(Locale.ROOT),
                    preference(address.getParameter("q")),
                    request.getCallId(),
                    sequence,
                    now.plusSeconds(Math.min(longest, Headers.seconds(address.getParameter("expires"), expires)))));
        }
        return new Registration(identity, request.getCallId(), sequence, now, removeAll, contacts, this::sameUri);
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
