package org.mcxplane.ear.peer;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** Header fields in their order. */
final class Headers {
    /** RFC 3261 7.3.3, RFC 3841, RFC 3892 and RFC 4028. */
    private static final Map<String, String> COMPACT = Map.ofEntries(
            Map.entry("a", "accept-contact"),
            Map.entry("b", "referred-by"),
            Map.entry("c", "content-type"),
            Map.entry("f", "from"),
            Map.entry("i", "call-id"),
            Map.entry("k", "supported"),
            Map.entry("l", "content-length"),
            Map.entry("m", "contact"),
            Map.entry("t", "to"),
            Map.entry("v", "via"),
            Map.entry("x", "session-expires"));

    private record Field(String name, String value) {
        boolean is(String wanted) {
            String lower = name.toLowerCase(Locale.ROOT);
            return COMPACT.getOrDefault(lower, lower).equalsIgnoreCase(wanted);
        }
    }

    private final List<Field> fields = new ArrayList<>();

    void addLine(String line) {
        String[] nameAndValue = line.split(":", 2);
        add(nameAndValue[0].strip(), nameAndValue[1].strip());
    }

    void add(String name, String value) {
        fields.add(new Field(name, value));
    }

    /** Replaces the field where it stands, or else adds it. */
    void set(String name, String value) {
        int at = 0;
        while (at < fields.size() && !fields.get(at).is(name)) {
            at++;
        }
        remove(name);
        fields.add(at, new Field(name, value));
    }

    void remove(String name) {
        fields.removeIf(field -> field.is(name));
    }

    List<String> all(String name) {
        return fields.stream().filter(field -> field.is(name)).map(Field::value).toList();
    }

    /** The first value, or null. */
    String first(String name) {
        return all(name).stream().findFirst().orElse(null);
    }

    List<String> names() {
        return fields.stream().map(Field::name).toList();
    }

    @Override
    public String toString() {
        return fields.stream().map(f -> f.name + ": " + f.value + "\r\n").collect(Collectors.joining());
    }
}
