package org.mcxplane.client;

import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.mcxplane.client.sip.SipFailure;
import org.mcxplane.protocols.mcdata.McdataId;

/** Joins and leaves groups. A publication replaces the whole list, so each change starts from the server's. */
final class Groups {
    private final Terminal terminal;

    Groups(Terminal terminal) {
        this.terminal = terminal;
    }

    Set<McdataId> current() throws McdataException, InterruptedException {
        return ask(
                "cannot learn the affiliations",
                (done, failed) -> terminal.sip.affiliation().fetch(terminal.account.id(), done, failed));
    }

    synchronized void change(McdataId group, boolean affiliated) throws McdataException, InterruptedException {
        String action = "cannot " + (affiliated ? "affiliate to " : "de-affiliate from ") + group;
        Set<McdataId> groups = new HashSet<>(current());
        if (affiliated ? groups.add(group) : groups.remove(group)) {
            ask(
                    action,
                    (done, failed) -> terminal.sip
                            .affiliation()
                            .publish(
                                    terminal.account.id(),
                                    terminal.clientId,
                                    groups,
                                    () -> done.accept(groups),
                                    failed));
            if (current().contains(group) != affiliated) {
                throw new McdataException(action + ": the server has not granted it. Is the user a member?");
            }
        }
    }

    private Set<McdataId> ask(String action, BiConsumer<Consumer<Set<McdataId>>, Consumer<SipFailure>> request)
            throws McdataException, InterruptedException {
        if (terminal.isClosing()) {
            throw Terminal.closed();
        }
        CompletableFuture<Set<McdataId>> result = new CompletableFuture<>();
        request.accept(
                result::complete, failure -> result.completeExceptionally(McdataException.of(failure.during(action))));
        try {
            // A client that is closed meanwhile gives no outcome.
            return result.get(1, TimeUnit.MINUTES);
        } catch (ExecutionException | TimeoutException e) {
            throw e.getCause() instanceof McdataException refusal ? refusal : Terminal.closed();
        }
    }
}
