package org.mcxplane.client;

import java.util.List;

/**
 * What is known of a message or a file that the server took. If it is not confirmed and has no losses, nothing is known:
 * no confirmation was asked for, or none came.
 *
 * @param confirmed whether a success REPORT said that every recipient has it
 * @param losses one for each recipient known not to have it
 */
public record Outcome(boolean confirmed, List<Loss> losses) {
    public Outcome {
        losses = List.copyOf(losses);
    }
}
