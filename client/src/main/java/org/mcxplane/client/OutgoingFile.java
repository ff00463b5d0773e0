package org.mcxplane.client;

import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;
import java.util.UUID;
import java.util.function.UnaryOperator;
import org.mcxplane.protocols.mcdata.FdSignalling;
import org.mcxplane.protocols.mcdata.McdataId;

/** A file to send. It is immutable: each method returns a changed copy. */
public final class OutgoingFile {
    final Path path;
    final String name;
    final Optional<String> type;
    final Progress progress;
    private final Optional<UUID> conversation;
    private final UnaryOperator<FdSignalling> elements;

    private OutgoingFile(
            Path path,
            String name,
            Optional<String> type,
            Progress progress,
            Optional<UUID> conversation,
            UnaryOperator<FdSignalling> elements) {
        this.path = path;
        this.name = name;
        this.type = type;
        this.progress = progress;
        this.conversation = conversation;
        this.elements = elements;
    }

    /** It goes under its own name, with the media type that the name suggests. */
    public static OutgoingFile of(Path path) {
        String name = String.valueOf(path.getFileName());
        return new OutgoingFile(path, name, Optional.empty(), (octets, total) -> {}, Optional.empty(), same -> same);
    }

    public OutgoingFile named(String newName) {
        return new OutgoingFile(path, newName, type, progress, conversation, elements);
    }

    public OutgoingFile ofType(String mediaType) {
        return new OutgoingFile(path, name, Optional.of(mediaType), progress, conversation, elements);
    }

    public OutgoingFile onProgress(Progress listener) {
        return new OutgoingFile(path, name, type, listener, conversation, elements);
    }

    public OutgoingFile inConversation(UUID conversationId) {
        return new OutgoingFile(path, name, type, progress, Optional.of(conversationId), elements);
    }

    public OutgoingFile inReplyTo(UUID messageId) {
        return with(signalling -> signalling.withInReplyTo(messageId));
    }

    public OutgoingFile forApplication(int id) {
        return with(signalling -> signalling.withApplicationId(id));
    }

    /** Recipients take it without asking their users. */
    public OutgoingFile mandatory() {
        return with(FdSignalling::withMandatoryDownload);
    }

    /** Asks each recipient for a {@link Disposition} when it has the file. */
    public OutgoingFile requestingCompletion() {
        return with(FdSignalling::withCompletionRequested);
    }

    private OutgoingFile with(UnaryOperator<FdSignalling> element) {
        return new OutgoingFile(
                path, name, type, progress, conversation, signalling -> element.apply(elements.apply(signalling)));
    }

    FdSignalling signalling(McdataId sender) {
        return elements.apply(
                FdSignalling.of(Instant.now(), conversation.orElseGet(UUID::randomUUID), UUID.randomUUID())
                        .withSender(sender));
    }
}
