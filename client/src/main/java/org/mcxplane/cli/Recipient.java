package org.mcxplane.cli;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mcxplane.client.Target;
import picocli.CommandLine.Option;

/** The options that name the other side. */
final class Recipient {
    @Option(
            names = {"-t", "--to"},
            paramLabel = "USER",
            description = "The user to send to, such as bob.")
    private @Nullable String user;

    @Option(
            names = {"-g", "--group"},
            paramLabel = "GROUP",
            description = "The group to send to, such as fire.")
    private @Nullable String group;

    Optional<Target> target(ClientOptions client) {
        if (user != null && group != null) {
            throw client.wrong("give --to or --group, not both");
        }
        return Optional.ofNullable(user)
                .map(name -> Target.user(client.id(name)))
                .or(() -> Optional.ofNullable(group).map(name -> Target.group(client.id(name))));
    }

    Target required(ClientOptions client) {
        return target(client).orElseThrow(() -> client.wrong("name the recipient with --to USER or --group GROUP"));
    }
}
