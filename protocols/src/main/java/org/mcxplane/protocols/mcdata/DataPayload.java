package org.mcxplane.protocols.mcdata;

import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;

/**
 * DATA PAYLOAD (TS 24.282 15.1.4): the content of an SDS.
 *
 * @param protectedPayload the Security parameters and Payload element, unopened
 */
public record DataPayload(List<Payload> payloads, Optional<Octets> protectedPayload) implements McdataMessage {
    /** The number of payloads is one octet. */
    public static final int MAX_PAYLOADS = 255;

    static final int TYPE = 3;

    public DataPayload {
        payloads = List.copyOf(payloads);
        if (payloads.size() > MAX_PAYLOADS || (payloads.isEmpty() && protectedPayload.isEmpty())) {
            throw new IllegalArgumentException("an SDS holds 1 to %d payloads of up to %d octets, not %d"
                    .formatted(MAX_PAYLOADS, Payload.MAX_DATA, payloads.size()));
        }
    }

    public static DataPayload of(List<Payload> payloads) {
        return new DataPayload(payloads, Optional.empty());
    }

    static DataPayload read(MessageReader in) throws MalformedMessageException {
        int number = in.octet("number of payloads");
        List<InformationElement> elements = in.elements();
        List<Payload> payloads = Payload.readAll(elements);
        Optional<Octets> secured = elements.stream()
                .filter(element -> element.iei() == InformationElement.SECURITY_PARAMETERS_AND_PAYLOAD)
                .map(InformationElement::value)
                .findFirst();
        if (number == 0) {
            throw new MalformedMessageException("the number of payloads is 0: expected 1 to " + MAX_PAYLOADS);
        }
        // Senders differ on whether the protected payload counts.
        if (number != payloads.size() && !(secured.isPresent() && number == payloads.size() + 1)) {
            throw new MalformedMessageException(
                    "the number of payloads is " + number + ", but the message holds " + payloads.size());
        }
        return new DataPayload(payloads, secured);
    }

    /** The size that the limits of TS 24.582 6.1.2.4 apply to: the sum of the payload data. */
    public long size() {
        return payloads.stream().mapToLong(payload -> payload.data().length()).sum()
                + protectedPayload.map(Octets::length).orElse(0);
    }

    /** The data of all payloads of one type, joined in order: what {@link Payload#split} was given. */
    public byte[] data(Payload.Type type) {
        ByteArrayOutputStream joined = new ByteArrayOutputStream();
        payloads.stream()
                .filter(payload -> payload.type() == type)
                .forEach(payload -> joined.writeBytes(payload.data().toByteArray()));
        return joined.toByteArray();
    }

    /** The TEXT payloads, joined and then read as UTF-8, followed by any CODED TEXT. */
    public String text() {
        StringBuilder text = new StringBuilder(new String(data(Payload.Type.TEXT), StandardCharsets.UTF_8));
        payloads.stream()
                .filter(payload -> payload.type() == Payload.Type.CODED_TEXT)
                .forEach(payload -> payload.text().ifPresent(text::append));
        return text.toString();
    }

    @Override
    public byte[] encode() {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.write(TYPE);
        out.write(Math.max(1, payloads.size()));
        protectedPayload.ifPresent(value ->
                new InformationElement(InformationElement.SECURITY_PARAMETERS_AND_PAYLOAD, value).writeTo(out));
        payloads.forEach(payload -> payload.element().writeTo(out));
        return out.toByteArray();
    }
}
