package org.mcxplane.cli.show;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.mcxplane.protocols.text.Printable;

/** Named values in order, printed as one JSON object or as a line each. */
public final class Fields {
    private static final Gson JSON = new GsonBuilder().disableHtmlEscaping().create();

    private final Map<String, Object> values = new LinkedHashMap<>();

    /** Numbers and booleans stay what they are, and an empty Optional is left out. All else becomes text. */
    public Fields put(String name, Object value) {
        if (value instanceof Optional<?> optional) {
            optional.ifPresent(present -> put(name, present));
        } else if (value instanceof Enum<?> constant) {
            values.put(name, word(constant));
        } else {
            values.put(name, value instanceof Number || value instanceof Boolean ? value : value.toString());
        }
        return this;
    }

    public Fields putAll(String name, List<Fields> items) {
        values.put(name, items.stream().map(item -> item.values).toList());
        return this;
    }

    static String word(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** What Gson leaves unescaped and a terminal might obey is escaped too, in a form that is still JSON. */
    public String json() {
        return Printable.line(JSON.toJson(values));
    }

    public List<String> lines() {
        List<String> lines = new ArrayList<>();
        addLines(values, "", lines);
        return lines;
    }

    private static void addLines(Map<?, ?> fields, String indent, List<String> lines) {
        fields.forEach((name, value) -> {
            if (value instanceof List<?> items) {
                for (int i = 0; i < items.size(); i++) {
                    lines.add(indent + name + '[' + i + "]:");
                    addLines((Map<?, ?>) items.get(i), indent + "  ", lines);
                }
            } else {
                lines.add(indent + name + ": " + Printable.line(String.valueOf(value)));
            }
        });
    }
}
