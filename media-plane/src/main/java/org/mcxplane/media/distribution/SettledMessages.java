package org.mcxplane.media.distribution;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The latest settled messages of a communication, kept for a failure REPORT that follows its 200. A ring, searched by its
 * hashes alone: a map would fetch the oldest message from memory only to drop it, at a tenth of a message's whole cost.
 */
final class SettledMessages {
    private static final int CAPACITY = 256;

    private @Nullable Message[] messages = {};
    private int[] hashes = {};
    private int count;
    private int next;

    void add(Message message) {
        if (next == messages.length) {
            messages = Arrays.copyOf(messages, Math.max(1, 2 * next));
            hashes = Arrays.copyOf(hashes, messages.length);
        }
        messages[next] = message;
        hashes[next] = message.head().messageId().hashCode();
        count = Math.max(count, next + 1);
        next = (next + 1) % CAPACITY;
    }

    /** The latest with this Message-ID. */
    @Nullable
    Message find(String messageId) {
        Message found = findBetween(0, next, messageId);
        return found != null ? found : findBetween(next, count, messageId);
    }

    private @Nullable Message findBetween(int from, int to, String messageId) {
        int hash = messageId.hashCode();
        for (int i = to - 1; i >= from; i--) {
            if (hashes[i] == hash
                    && requireNonNull(messages[i]).head().messageId().equals(messageId)) {
                return messages[i];
            }
        }
        return null;
    }
}
