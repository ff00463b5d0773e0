package org.mcxplane.protocols.text;

/** Spells out the characters that could drive a terminal, forge a log line or reorder the text around them. */
public final class Printable {
    private static final int EXCERPT_LENGTH = 120;

    private Printable() {}

    /** The text on one line, with each control, line-breaking or bidirectional-override character escaped. */
    public static String line(String text) {
        StringBuilder out = new StringBuilder(text.length());
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            switch (c) {
                case '\n' -> out.append("\\n");
                case '\r' -> out.append("\\r");
                case '\t' -> out.append("\\t");
                default -> out.append(isHarmful(c) ? String.format("\\u%04x", (int) c) : String.valueOf(c));
            }
        }
        return out.toString();
    }

    /** The start of the text, escaped and in quotes, to name a wrong value in an error. */
    public static String quoted(String text) {
        return '"'
                + (text.length() > EXCERPT_LENGTH ? line(text.substring(0, EXCERPT_LENGTH)) + "..." : line(text))
                + '"';
    }

    private static boolean isHarmful(char c) {
        return Character.isISOControl(c) || (c >= 0x2028 && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069);
    }
}
