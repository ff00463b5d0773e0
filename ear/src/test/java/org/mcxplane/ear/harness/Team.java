package org.mcxplane.ear.harness;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.mcxplane.ear.peer.Group;
import org.mcxplane.ear.peer.User;

/**
 * A copy of the sample directory under other names, for one test alone: alice, bob and carol may transmit in the group
 * fire; dave is a member who may not transmit; erin is no member. It adds frank and the group small, whose limits are
 * low. Documents in {@code src/test/resources/team} are copied for each team too, with its number in place of
 * {@code {N}}.
 */
public record Team(int number) {
    /** In the group small, of which alice, bob, carol and dave are members as in fire. */
    public static final int SMALL_SDS = 1000;

    public static final int SMALL_FILE = 2000;

    /** What carol alone may send to the group small in one request. */
    public static final int CAROLS_REQUEST = 700;

    /** MaxData1To1 of frank, who is in no group. */
    public static final int FRANKS_REQUEST = 600;

    private static final int TEAMS = 400;
    private static final AtomicInteger TAKEN = new AtomicInteger();
    private static final Path EXTRA_DOCUMENTS = Path.of("src/test/resources/team");

    static Team next() {
        int number = TAKEN.incrementAndGet();
        if (number > TEAMS) {
            throw new IllegalStateException("the tests need over " + TEAMS + " teams: raise Team.TEAMS");
        }
        return new Team(number);
    }

    public User alice() {
        return user("alice");
    }

    public User bob() {
        return user("bob");
    }

    public User carol() {
        return user("carol");
    }

    public User dave() {
        return user("dave");
    }

    public User erin() {
        return user("erin");
    }

    public User frank() {
        return user("frank");
    }

    public Group fire() {
        return group("fire");
    }

    public Group small() {
        return group("small");
    }

    public User user(String name) {
        return new User(name + "-" + number);
    }

    public Group group(String name) {
        return new Group(name + "-" + number);
    }

    static void writeAll(Path directory) throws IOException {
        write(directory, TEAMS);
    }

    static void write(Path directory, int teams) throws IOException {
        List<String> templates = Stream.concat(
                        Stream.of(directory.resolve("users"), directory.resolve("groups"))
                                .flatMap(Team::read)
                                .map(Team::template),
                        read(EXTRA_DOCUMENTS))
                .toList();
        for (int number = 1; number <= teams; number++) {
            Path folder = Files.createDirectories(directory.resolve("teams/" + number));
            for (int i = 0; i < templates.size(); i++) {
                Files.writeString(folder.resolve(i + ".xml"), templates.get(i).replace("{N}", "" + number));
            }
        }
    }

    /** Numbers every name, and affiliates the members of fire to small as well. */
    private static String template(String sample) {
        return sample.replaceAll("sip:(\\w+)@", "sip:$1-{N}@")
                .replace(
                        "</ImplicitAffiliations>",
                        "<entry><uri-entry>sip:small-{N}@mcx.example</uri-entry></entry></ImplicitAffiliations>");
    }

    private static Stream<String> read(Path folder) {
        try (Stream<Path> files = Files.list(folder)) {
            Stream.Builder<String> documents = Stream.builder();
            for (Path file : files.sorted().toList()) {
                documents.add(Files.readString(file));
            }
            return documents.build();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
