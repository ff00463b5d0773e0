package org.mcxplane.sip.message;

import static javax.servlet.sip.SipServletResponse.SC_BAD_REQUEST;

import java.io.IOException;
import javax.servlet.sip.SipServletMessage;
import org.mcxplane.protocols.mcdata.MalformedMessageException;
import org.mcxplane.protocols.sip.McdataBodies;
import org.mcxplane.protocols.sip.MimeBody;

/** Moves bodies in and out of the container as raw octets, so that it never decodes a binary part. */
public final class Bodies {
    private Bodies() {}

    public static McdataBodies read(SipServletMessage message) throws Refusal {
        try {
            return McdataBodies.read(message.getContentType(), message.getRawContent());
        } catch (MalformedMessageException | IOException e) {
            throw new Refusal(SC_BAD_REQUEST, String.valueOf(e.getMessage()));
        }
    }

    public static void write(SipServletMessage message, McdataBodies bodies) throws IOException {
        MimeBody body = bodies.write();
        message.setContent(body.bytes(), body.contentType());
    }

    public static void writeSdp(SipServletMessage message, String sdp) throws IOException {
        write(message, McdataBodies.NONE.withSdp(sdp));
    }
}
