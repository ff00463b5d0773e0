package org.mcxplane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.mcxplane.cli.input.Hex;
import org.mcxplane.cli.input.Text;
import org.mcxplane.client.Disposition.Kind;
import org.mcxplane.client.ShortData;
import org.mcxplane.client.Target;
import org.mcxplane.protocols.mcdata.DispositionRequest;
import org.mcxplane.protocols.mcdata.ExtendedApplicationId;
import org.mcxplane.protocols.mcdata.Location;
import org.mcxplane.protocols.mcdata.Payload;
import org.mcxplane.protocols.text.Printable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code mcx send}: one standalone SDS. */
@Command(
        name = "send",
        description = "Sends one short data message, and fails unless every recipient has it.",
        footer = "%nExample: mcx send --user alice --group fire \"Leave the roof\"")
final class Send implements Callable<Integer> {
    private static final int MAX_STATUS = 0xFFFF;

    /** The notifications that a sender can ask for. */
    enum Notify {
        DELIVERY(DispositionRequest.DELIVERY, Set.of(Kind.DELIVERED)),
        READ(DispositionRequest.READ, Set.of(Kind.READ)),
        BOTH(DispositionRequest.DELIVERY_AND_READ, Set.of(Kind.READ, Kind.DELIVERED_AND_READ));

        final DispositionRequest request;

        @SuppressWarnings("ImmutableEnumChecker") // Set.of is immutable.
        final Set<Kind> lastWords;

        Notify(DispositionRequest request, Set<Kind> lastWords) {
            this.request = request;
            this.lastWords = lastWords;
        }
    }

    @Mixin
    private final ClientOptions client = new ClientOptions();

    @Mixin
    private final Recipient recipient = new Recipient();

    @Parameters(paramLabel = "TEXT", description = "The text. With \"-\", or no other content, standard input.")
    private List<String> words = List.of();

    @Option(names = "--data", paramLabel = "FILE", description = "Binary data from a file; \"-\" for standard input.")
    private @Nullable Path data;

    @Option(names = "--hex", paramLabel = "HEX", description = "Binary data in hex.")
    private @Nullable String hex;

    @Option(names = "--link", paramLabel = "URL", description = "A hyperlink. May be repeated.")
    private List<String> links = new ArrayList<>();

    @Option(names = "--location", paramLabel = "LAT,LON", description = "A location in degrees, such as 52.52,13.405.")
    private @Nullable String location;

    @Option(names = "--status", paramLabel = "N", description = "An enhanced status of the group, by its number.")
    private @Nullable Integer status;

    @Option(
            names = "--application",
            paramLabel = "ID",
            description = "The application that it is for: a number up to 255, a name or a URI.")
    private @Nullable String application;

    @Option(
            names = "--notify",
            paramLabel = "delivery|read|both",
            description = "Ask the recipients for notifications, and print them.")
    private @Nullable Notify notify;

    @Mixin
    private final Sending sending = new Sending();

    @Override
    public Integer call() throws IOException, InterruptedException {
        Target target = recipient.required(client);
        ShortData message = addressed(ShortData.of(payloads()));
        sending.run(client, target, notify == null ? Set.of() : notify.lastWords, user -> user.send(target, message));
        return 0;
    }

    private List<Payload> payloads() throws IOException {
        List<Payload> payloads = new ArrayList<>();
        links.forEach(link -> payloads.add(Payload.of(
                Payload.Type.HYPERLINKS, Text.ofArguments(List.of(link)).getBytes(UTF_8))));
        if (location != null) {
            payloads.add(location(location).toPayload());
        }
        if (status != null) {
            payloads.add(status(status));
        }
        if (hex != null) {
            payloads.addAll(Payload.split(Payload.Type.BINARY, Hex.parse(hex)));
        }
        if (data != null) {
            payloads.addAll(Payload.split(Payload.Type.BINARY, read(data)));
        }
        if (payloads.isEmpty() || !words.isEmpty()) {
            payloads.addAll(0, Payload.split(Payload.Type.TEXT, text().getBytes(UTF_8)));
        }
        return payloads;
    }

    private String text() throws IOException {
        boolean piped = words.isEmpty() || words.equals(List.of("-"));
        if (piped && StandardStream.INPUT.isTerminal()) {
            client.events().note("type the message, then Ctrl-D");
        }
        String text = piped ? Text.readAll(System.in) : Text.ofArguments(words);
        if (text.isEmpty()) {
            throw client.wrong("the message is empty");
        }
        return text;
    }

    private static byte[] read(Path file) throws IOException {
        if (Files.isDirectory(file)) {
            throw new IOException(file + " is a folder");
        }
        try (InputStream in = file.toString().equals("-") ? System.in : Files.newInputStream(file)) {
            byte[] octets = in.readNBytes(Text.MAX_OCTETS + 1);
            if (octets.length > Text.MAX_OCTETS) {
                throw new IOException(
                        file + " is over " + Text.MAX_OCTETS + " octets, the most that an SDS holds: use send-file");
            }
            return octets;
        }
    }

    private Location location(String text) {
        String[] degrees = text.strip().split("\\s*[,;]\\s*|\\s+", -1);
        if (degrees.length != 2 || !(degrees[0] + ' ' + degrees[1]).matches("([+-]?\\d+(\\.\\d+)?( |$)){2}")) {
            throw client.wrong("--location is " + Printable.quoted(text) + ", but must be like 52.52,13.405");
        }
        return new Location(Double.parseDouble(degrees[0]), Double.parseDouble(degrees[1]));
    }

    private Payload status(int number) {
        if (number < 0 || number > MAX_STATUS) {
            throw client.wrong("--status is " + number + ", but must be 0 to " + MAX_STATUS);
        }
        return Payload.of(Payload.Type.ENHANCED_STATUS, new byte[] {(byte) (number >> Byte.SIZE), (byte) number});
    }

    private ShortData addressed(ShortData content) {
        ShortData message = notify == null ? content : content.requesting(notify.request);
        if (sending.conversation != null) {
            message = message.inConversation(sending.conversation);
        }
        if (sending.replyTo != null) {
            message = message.inReplyTo(sending.replyTo);
        }
        if (application == null) {
            return message;
        }
        return isNumber(application, client)
                ? message.forApplication(Integer.parseInt(application))
                : message.forApplication(new ExtendedApplicationId(application, application.contains(":")));
    }

    /** Whether the value of {@code --application} is an Application ID, and not an extended one. */
    static boolean isNumber(String application, ClientOptions client) {
        if (!application.matches("-?\\d+")) {
            return false;
        }
        if (!application.matches("\\d{1,3}") || Integer.parseInt(application) > 0xFF) {
            throw client.wrong("--application is " + application + ", but a number must be 0 to 255");
        }
        return true;
    }
}
