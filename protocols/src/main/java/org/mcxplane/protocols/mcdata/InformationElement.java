package org.mcxplane.protocols.mcdata;

import java.io.ByteArrayOutputStream;

/**
 * An optional information element (TS 24.282 15.2, coded as TS 24.379 annex I).
 *
 * @param iei its identifier; for an element of a single octet, that octet with the low half zero
 */
record InformationElement(int iei, Octets value) {
    static final int IN_REPLY_TO = 0x21;
    static final int APPLICATION_ID = 0x22;
    static final int SENDER = 0x51;
    static final int APPLICATION_METADATA = 0x53;
    static final int PAYLOAD = 0x78;
    static final int METADATA = 0x79;
    static final int SECURITY_PARAMETERS_AND_PAYLOAD = 0x7A;
    static final int EXTENDED_APPLICATION_ID = 0x7D;
    static final int USER_LOCATION = 0x7E;
    static final int SDS_DISPOSITION_REQUEST = 0x80;
    static final int FD_DISPOSITION_REQUEST = 0x90;
    static final int MANDATORY_DOWNLOAD = 0xA0;

    static final int MAX_LENGTH = 0xFFFF;
    static final int UUID_LENGTH = 16;
    private static final int SINGLE_OCTET = 0x80;

    InformationElement {
        if (value.length() > MAX_LENGTH) {
            throw new IllegalArgumentException(
                    "an information element holds at most " + MAX_LENGTH + " octets, not " + value.length());
        }
    }

    static InformationElement of(int iei, int value) {
        return new InformationElement(iei, Octets.of(new byte[] {(byte) value}));
    }

    /** An element whose value is an octet that gives the type, then data. */
    static InformationElement of(int iei, int type, byte[] data) {
        byte[] value = new byte[data.length + 1];
        value[0] = (byte) type;
        System.arraycopy(data, 0, value, 1, data.length);
        return new InformationElement(iei, Octets.of(value));
    }

    /** Every element of variable length in clause 15 is TLV-E, so an unknown one is taken to be so too. */
    static InformationElement read(MessageReader in) throws MalformedMessageException {
        int iei = in.octet("IEI");
        if (iei >= SINGLE_OCTET) {
            return of(iei & 0xF0, iei & 0x0F);
        }
        String field = "information element 0x%02X".formatted(iei);
        int length =
                switch (iei) {
                    case IN_REPLY_TO -> UUID_LENGTH;
                    case APPLICATION_ID -> 1;
                    default -> (in.octet(field) << Byte.SIZE) | in.octet(field);
                };
        return new InformationElement(iei, in.take(length, field));
    }

    void writeTo(ByteArrayOutputStream out) {
        if (iei >= SINGLE_OCTET) {
            out.write(iei | value.unsignedAt(0));
            return;
        }
        out.write(iei);
        if (iei != IN_REPLY_TO && iei != APPLICATION_ID) {
            out.write(value.length() >> Byte.SIZE);
            out.write(value.length());
        }
        out.writeBytes(value.toByteArray());
    }
}
