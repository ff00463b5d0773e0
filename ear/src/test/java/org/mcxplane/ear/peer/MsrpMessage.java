package org.mcxplane.ear.peer;

import java.io.ByteArrayOutputStream;
import java.util.List;

/** The chunks of one received message, which ended either complete ($) or aborted (#). */
public record MsrpMessage(List<MsrpFrame> chunks) {
    public boolean isComplete() {
        return chunks.get(chunks.size() - 1).flag() == '$';
    }

    /** A header of the first chunk, or null. */
    public String header(String name) {
        return chunks.get(0).header(name);
    }

    /** Joins the chunks, and fails if their Byte-Range headers disagree with their octets (RFC 4975 7.1.1). */
    public Body body() {
        ByteArrayOutputStream octets = new ByteArrayOutputStream();
        long length = chunks.stream().mapToLong(chunk -> chunk.content().length).sum();
        for (MsrpFrame chunk : chunks) {
            int start = octets.size() + 1;
            octets.writeBytes(chunk.content());
            String range = chunk.header("Byte-Range");
            String expected = "%s-(\\*|%s)/(\\*|%s)".formatted(start, octets.size(), length);
            if (isComplete() && !(range == null ? start == 1 : range.matches(expected))) {
                throw new AssertionError("Byte-Range should be " + expected + " in " + chunk);
            }
        }
        return new Body(header("Content-Type"), octets.toByteArray());
    }

    @Override
    public String toString() {
        return (isComplete() ? "complete" : "aborted") + " message of " + chunks.size() + " chunks";
    }
}
