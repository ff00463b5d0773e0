package org.mcxplane.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.mcxplane.cli.input.Text;
import org.mcxplane.cli.show.ProgressBar;
import org.mcxplane.client.Disposition;
import org.mcxplane.client.OutgoingFile;
import org.mcxplane.client.Target;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code mcx send-file}: file distribution. */
@Command(
        name = "send-file",
        description = "Sends a file, and fails unless every recipient has it or the server has stored it for them. Each"
                + " checks its SHA-256 hash.",
        footer = "%nExample: mcx send-file --user alice --to bob plan.pdf")
final class SendFile implements Callable<Integer> {
    @Spec
    @SuppressWarnings("NullAway.Init")
    private CommandSpec spec;

    @Mixin
    private final ClientOptions client = new ClientOptions();

    @Mixin
    private final Recipient recipient = new Recipient();

    @Parameters(paramLabel = "FILE", description = "The file.")
    private Path path = Path.of("");

    @Option(names = "--name", paramLabel = "NAME", description = "The name to send it under. Default: its own")
    private @Nullable String name;

    @Option(names = "--type", paramLabel = "TYPE", description = "Its media type. Default: what the name suggests")
    private @Nullable String type;

    @Option(names = "--mandatory", description = "Recipients take it without being asked.")
    private boolean mandatory;

    @Option(names = "--notify", description = "Ask the recipients to notify completion, and print that.")
    private boolean notify;

    @Option(
            names = {"-q", "--quiet"},
            description = "No progress bar.")
    private boolean quiet;

    @Mixin
    private final Sending sending = new Sending();

    @Override
    public Integer call() throws IOException, InterruptedException {
        Target target = recipient.required(client);
        if (Files.notExists(path)) {
            throw new NoSuchFileException(path.toString());
        }
        try (ProgressBar bar = new ProgressBar(spec.commandLine().getErr(), StandardStream.ERROR.isTerminal())) {
            OutgoingFile file = quiet ? file() : file().onProgress(bar);
            Set<Disposition.Kind> lastWords = notify ? Set.of(Disposition.Kind.COMPLETED) : Set.of();
            sending.run(client, target, lastWords, user -> user.sendFile(target, file));
        }
        return 0;
    }

    private OutgoingFile file() {
        OutgoingFile file = OutgoingFile.of(path);
        file = name == null ? file : file.named(Text.ofArguments(List.of(name)));
        file = type == null ? file : file.ofType(type);
        file = mandatory ? file.mandatory() : file;
        file = notify ? file.requestingCompletion() : file;
        file = sending.conversation == null ? file : file.inConversation(sending.conversation);
        return sending.replyTo == null ? file : file.inReplyTo(sending.replyTo);
    }
}
