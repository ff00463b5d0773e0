package org.mcxplane.media.deferred;

import java.io.IOException;
import java.io.StringReader;
import java.io.StringWriter;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.Base64;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Properties;
import org.mcxplane.media.spi.PublicIdentity;
import org.mcxplane.protocols.mcdata.MalformedMessageException;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mcdata.McdataMessage;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.sdp.MsrpDescription;
import org.mcxplane.protocols.sdp.Transport;
import org.mcxplane.protocols.sdp.UnacceptableSdpException;
import org.mcxplane.protocols.text.Printable;

/** An envelope on disk, as Java properties. Every later release must read each version that a release has written. */
final class RecordFormat {
    private static final String VERSION = "1";

    private RecordFormat() {}

    static String write(Envelope envelope) throws IOException {
        Properties fields = new Properties();
        fields.setProperty("format", VERSION);
        fields.setProperty("recipient", envelope.recipient().uri());
        fields.setProperty("sender", envelope.sender().uri());
        fields.setProperty("inviter", envelope.inviter().uri());
        envelope.group().ifPresent(group -> fields.setProperty("group", group.uri()));
        fields.setProperty("sdp", envelope.offer().text().orElseThrow());
        fields.setProperty(
                "signalling",
                Base64.getEncoder().encodeToString(envelope.signalling().encode()));
        fields.setProperty("since", envelope.since().toString());
        StringWriter text = new StringWriter();
        fields.store(text, null);
        return text.toString();
    }

    static Envelope read(String text) throws IOException {
        try {
            Properties fields = new Properties();
            fields.load(new StringReader(text));
            String version = field(fields, "format");
            if (!version.equals(VERSION)) {
                throw new IOException(
                        "its format is " + Printable.quoted(version) + ", and this release reads only " + VERSION);
            }
            return new Envelope(
                    new McdataId(field(fields, "recipient")),
                    new McdataId(field(fields, "sender")),
                    new PublicIdentity(field(fields, "inviter")),
                    Optional.ofNullable(fields.getProperty("group")).map(McdataId::new),
                    MsrpDescription.parse(
                            Service.FILE_DISTRIBUTION, field(fields, "sdp"), EnumSet.allOf(Transport.class)),
                    McdataMessage.decode(Base64.getDecoder().decode(field(fields, "signalling"))),
                    Instant.parse(field(fields, "since")));
        } catch (IllegalArgumentException
                | DateTimeException
                | UnacceptableSdpException
                | MalformedMessageException e) {
            throw new IOException(e.getMessage(), e);
        }
    }

    private static String field(Properties fields, String name) throws IOException {
        String value = fields.getProperty(name);
        if (value == null) {
            throw new IOException("it has no " + name);
        }
        return value;
    }
}
