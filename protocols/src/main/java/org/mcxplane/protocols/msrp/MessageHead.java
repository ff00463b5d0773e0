package org.mcxplane.protocols.msrp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import org.jspecify.annotations.Nullable;
import org.mcxplane.protocols.text.Printable;

/** What all the chunks of one message say about it. A chunk's headers are encoded once for all the sessions that keep up. */
public final class MessageHead {
    public static final long UNKNOWN_SIZE = -1;

    /** Among how many messages of a group a Message-ID is unique, so that listeners can tell copies by it. */
    public static final int DISTINCT_IDS = 4096;

    private static final int MESSAGE_ID_LENGTH = 20;

    private static final String RESENT = "Mcx-Resent: yes\r\n";

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Lines(ByteRange range, byte[] octets) {}

    private final String messageId;
    private final String contentType;
    private final long size;
    private final boolean successReport;
    private final String otherHeaders;
    /** Those of the latest chunk. Any thread may replace them. */
    private @Nullable Lines latest;

    MessageHead(String messageId, String contentType, long size, boolean successReport, String otherHeaders) {
        this.messageId = messageId;
        this.contentType = contentType;
        this.size = size;
        this.successReport = successReport;
        this.otherHeaders = otherHeaders;
    }

    /**
     * The head of a message to send. It always asks for failure reports, so that no loss is silent.
     *
     * @param messageId 4 to 32 letters and digits, by which {@link SessionListener#failedLate} names the message
     * @param size in octets, or {@link #UNKNOWN_SIZE}
     */
    public static MessageHead of(String messageId, String contentType, long size, boolean successReport) {
        if (!FrameHead.isIdent(messageId) || !FrameHead.isText(contentType)) {
            throw new IllegalArgumentException("not valid in MSRP headers: Message-ID " + Printable.quoted(messageId)
                    + " or Content-Type " + Printable.quoted(contentType));
        }
        return new MessageHead(messageId, contentType, size, successReport, "");
    }

    /** The same message under a new, random Message-ID. */
    public MessageHead renamed() {
        return new MessageHead(RandomId.of(MESSAGE_ID_LENGTH), contentType, size, successReport, otherHeaders);
    }

    /** The same message with other octets, whose number only its last chunk will give. */
    public MessageHead withUnknownSize() {
        return new MessageHead(messageId, contentType, UNKNOWN_SIZE, successReport, otherHeaders);
    }

    /** The same message, asking for a success REPORT. */
    public MessageHead withSuccessReport() {
        return successReport ? this : new MessageHead(messageId, contentType, size, true, otherHeaders);
    }

    /** The same message, with our own header that says that it was meant for a session that has been interrupted. */
    public MessageHead resent() {
        return new MessageHead(messageId, contentType, size, successReport, otherHeaders + RESENT);
    }

    public boolean isResent() {
        return otherHeaders.contains(RESENT);
    }

    public String messageId() {
        return messageId;
    }

    /** With its parameters, as it was written. */
    public String contentType() {
        return contentType;
    }

    /** The size that the sender stated, or {@link #UNKNOWN_SIZE}. Only the last chunk gives the true one. */
    public long size() {
        return size;
    }

    public boolean successReport() {
        return successReport;
    }

    /** The octets of the headers whose length the sender chooses. They add to each chunk, and take memory. */
    public int headerOctets() {
        return messageId.length() + contentType.length() + otherHeaders.length();
    }

    /** The lines that follow a chunk's paths, with the blank line before the body. */
    byte[] linesWith(ByteRange range) {
        Lines lines = latest;
        if (lines == null || !lines.range().equals(range)) {
            String text = "Message-ID: " + messageId + (successReport ? "\r\nSuccess-Report: yes" : "")
                    + "\r\nByte-Range: " + range + "\r\n" + otherHeaders + "Content-Type: " + contentType + "\r\n\r\n";
            lines = new Lines(range, text.getBytes(ISO_8859_1));
            latest = lines;
        }
        return lines.octets();
    }
}
