package org.mcxplane.client;

import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.text.Printable;

/**
 * Who a client is, and whom it asks for service.
 *
 * @param id the MCData ID, by which other users know it
 * @param publicIdentity the SIP URI that it registers
 * @param service the public service identity of its participating function
 */
public record Account(McdataId id, String publicIdentity, String service) {
    public Account {
        requireSipUri(publicIdentity);
        requireSipUri(service);
    }

    /** A user of the sample deployment, such as {@code alice}. */
    public static Account sample(String name) {
        return new Account(
                new McdataId("sip:" + name + "@mcx.example"), "sip:" + name + "@ims.example", "sip:mcdata@mcx.example");
    }

    private static void requireSipUri(String text) {
        if (!text.matches("sip:([\\w.!~*'()&=+$,;?/%-]+@)?[\\w.:\\[\\];=-]+")) {
            throw new IllegalArgumentException(
                    Printable.quoted(text) + " is not a SIP URI: expected one such as sip:alice@ims.example");
        }
    }
}
