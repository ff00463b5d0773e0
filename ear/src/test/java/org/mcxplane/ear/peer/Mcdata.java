package org.mcxplane.ear.peer;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The bodies of TS 24.282: the binary messages of clause 15, mcdata-info and the resource list. */
public final class Mcdata {
    public static final String SIGNALLING = "application/vnd.3gpp.mcdata-signalling";
    public static final String PAYLOAD = "application/vnd.3gpp.mcdata-payload";
    public static final String FILE = "application/vnd.3gpp.mcdata-file";
    public static final String INFO = "application/vnd.3gpp.mcdata-info+xml";
    public static final String RESOURCE_LISTS = "application/resource-lists+xml";
    public static final String SDP = "application/sdp";

    public static final int SDS_UNDELIVERED = 1;
    public static final int SDS_DELIVERED = 2;
    public static final int FD_REJECTED = 2;
    public static final int FD_COMPLETED = 3;

    private static final byte[] DATE_AND_TIME = Octets.of(0x00, 0x65, 0x53, 0xf1, 0x00);
    private static final int MAX_PAYLOAD_DATA = 65_534;

    /** A Conversation ID and a Message ID. */
    public record Ids(UUID conversation, UUID message) {
        public static Ids random() {
            return new Ids(UUID.randomUUID(), UUID.randomUUID());
        }

        public byte[] octets() {
            return ByteBuffer.allocate(32)
                    .putLong(conversation.getMostSignificantBits())
                    .putLong(conversation.getLeastSignificantBits())
                    .putLong(message.getMostSignificantBits())
                    .putLong(message.getLeastSignificantBits())
                    .array();
        }
    }

    private Mcdata() {}

    /** A whole SDS with new IDs. Its size, as limits count it, is that of the data. */
    public static Body sds(byte[] data) {
        return sds(Ids.random(), data);
    }

    public static Body sds(Ids ids, byte[] data) {
        return Body.multipart(sdsSignalling(ids), dataPayload(data));
    }

    /** 15.1.2. The optional IEs are given as for {@link Octets#of}: 0x81 asks for a DELIVERY notification. */
    public static Body sdsSignalling(Ids ids, Object... optionalIes) {
        return new Body(SIGNALLING, Octets.of(1, DATE_AND_TIME, ids.octets(), Octets.of(optionalIes)));
    }

    /** 15.1.3. */
    public static Body fdSignalling(Ids ids, Object... optionalIes) {
        return new Body(SIGNALLING, Octets.of(2, DATE_AND_TIME, ids.octets(), Octets.of(optionalIes)));
    }

    /** 15.1.4, with as many BINARY Payload IEs as the data needs. */
    public static Body dataPayload(byte[] data) {
        List<byte[]> payloads = new ArrayList<>();
        for (int at = 0; at < data.length; at += MAX_PAYLOAD_DATA) {
            byte[] slice = Arrays.copyOfRange(data, at, Math.min(data.length, at + MAX_PAYLOAD_DATA));
            payloads.add(tlvE(0x78, Octets.of(2, slice)));
        }
        return new Body(PAYLOAD, Octets.of(3, payloads.size(), Octets.of(payloads.toArray())));
    }

    /** 15.1.5. */
    public static Body sdsNotification(int type, Ids ids, Object... optionalIes) {
        return new Body(SIGNALLING, Octets.of(5, type, DATE_AND_TIME, ids.octets(), Octets.of(optionalIes)));
    }

    /** 15.1.6. */
    public static Body fdNotification(int type, Ids ids, Object... optionalIes) {
        return new Body(SIGNALLING, Octets.of(6, type, DATE_AND_TIME, ids.octets(), Octets.of(optionalIes)));
    }

    public static Body file(byte[] content) {
        return new Body(FILE, content);
    }

    /** The Sender MCData user ID IE. */
    public static byte[] senderIe(User user) {
        return tlvE(0x51, Octets.of(user.id()));
    }

    public static byte[] tlvE(int iei, byte[] value) {
        return Octets.of(iei, value.length >> 8, value.length & 0xff, value);
    }

    /** Annex D.1, around these children of mcdata-Params. */
    public static Body info(String children) {
        return new Body(INFO, """
                <?xml version="1.0" encoding="UTF-8"?>
                <mcdatainfo xmlns="urn:3gpp:ns:mcdataInfo:1.0"><mcdata-Params>%s</mcdata-Params></mcdatainfo>
                """.formatted(children));
    }

    /** A child of mcdata-Params that wraps a URI. */
    public static String uriElement(String name, String uri) {
        return "<%s type=\"Normal\"><mcdataURI>%s</mcdataURI></%1$s>".formatted(name, uri);
    }

    /** The text in an element of the body's mcdata-info part, wrapped or not; null if it has none. */
    public static String infoValue(Body body, String element) {
        Matcher found = Pattern.compile("<(?:\\w+:)?" + element + "(?:\\s[^>]*)?>\\s*(?:<[^>]+>)?([^<]*)<")
                .matcher(body.part(INFO).text());
        return found.find() ? found.group(1).strip() : null;
    }

    public static Body resourceList(Target... targets) {
        StringBuilder entries = new StringBuilder();
        for (Target target : targets) {
            entries.append("<entry uri=\"").append(target.id()).append("\"/>");
        }
        return new Body(RESOURCE_LISTS, """
                <?xml version="1.0" encoding="UTF-8"?>
                <resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list>%s</list></resource-lists>
                """.formatted(entries));
    }
}
