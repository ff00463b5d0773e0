package org.mcxplane.protocols.mcdata;

/** A message in the envelope of TS 33.180, protected or authenticated end to end. It is passed on unopened. */
public record ProtectedMessage(Octets octets) implements McdataMessage {
    // The message type octet (TS 24.282 15.2.2).
    private static final int AUTHENTICATED = 0x80;
    private static final int PROTECTED = 0x40;
    private static final int TYPE = 0x3F;

    /** @param octets the whole message, from its type octet on */
    public ProtectedMessage {
        if (octets.length() == 0 || !isMarkedIn(octets.unsignedAt(0))) {
            throw new IllegalArgumentException("the message type marks it neither protected nor authenticated");
        }
    }

    static boolean isMarkedIn(int typeOctet) {
        return (typeOctet & (AUTHENTICATED | PROTECTED)) != 0;
    }

    /** The type of the message inside, such as 3 for DATA PAYLOAD. */
    public int messageType() {
        return octets.unsignedAt(0) & TYPE;
    }

    public boolean isProtected() {
        return (octets.unsignedAt(0) & PROTECTED) != 0;
    }

    public boolean isAuthenticated() {
        return (octets.unsignedAt(0) & AUTHENTICATED) != 0;
    }

    @Override
    public byte[] encode() {
        return octets.toByteArray();
    }
}
