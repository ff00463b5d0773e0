package org.mcxplane.protocols.msrp;

import io.netty.buffer.ByteBuf;

/** Takes the octets of one message, in order and each once, whatever the chunks were. */
public interface MessageSink {
    /** For a message that was refused. */
    MessageSink NONE = new MessageSink() {
        @Override
        public void content(ByteBuf octets, boolean last) {}

        @Override
        public void aborted(Status cause) {}
    };

    /**
     * The next octets, lent for this call: retain the buffer to keep it, and leave its indexes. After the last ones,
     * now or later, call {@link IncomingMessage#accept} or {@link IncomingMessage#refuse}.
     */
    void content(ByteBuf octets, boolean last);

    /** The message will never be whole. Not called after the sink's own refusal. */
    void aborted(Status cause);
}
