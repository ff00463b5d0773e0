package org.mcxplane.protocols.mcdata;

import java.util.ArrayList;
import java.util.List;

/** Reads the fields of one binary message in order, and names the field at which it is cut short. */
final class MessageReader {
    private final byte[] octets;
    private int position;

    MessageReader(byte[] octets) {
        this.octets = octets;
    }

    /** The constant that a field codes, where the first is coded as 1. */
    static <E extends Enum<E>> E constant(E[] constants, int code, String field) throws MalformedMessageException {
        if (code < 1 || code > constants.length) {
            throw new MalformedMessageException(
                    "the " + field + " has the reserved value " + code + ": expected 1 to " + constants.length);
        }
        return constants[code - 1];
    }

    int octet(String field) throws MalformedMessageException {
        return take(1, field).unsignedAt(0);
    }

    Octets take(int length, String field) throws MalformedMessageException {
        int left = octets.length - position;
        if (length > left) {
            throw new MalformedMessageException("the message is cut short in the %s, at octet %d: %d needed, %d left"
                    .formatted(field, position + 1, length, left));
        }
        position += length;
        return Octets.of(octets, position - length, position);
    }

    /** All that is left of the message. */
    List<InformationElement> elements() throws MalformedMessageException {
        List<InformationElement> elements = new ArrayList<>();
        while (position < octets.length) {
            elements.add(InformationElement.read(this));
        }
        return elements;
    }
}
