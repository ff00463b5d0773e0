package org.mcxplane.cli.input;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.util.List;
import org.mcxplane.protocols.mcdata.DataPayload;
import org.mcxplane.protocols.mcdata.Payload;

/** Reads text as UTF-8 whatever the locale, or as UTF-16 after a byte order mark. It never guesses at other bytes. */
public final class Text {
    /** The most that one SDS can hold. */
    public static final int MAX_OCTETS = DataPayload.MAX_PAYLOADS * Payload.MAX_DATA;

    private static final char REPLACEMENT = '\ufffd';

    private Text() {}

    /** The words of a command line, which Java has decoded by the locale. */
    public static String ofArguments(List<String> words) {
        String text = String.join(" ", words);
        if (text.indexOf(REPLACEMENT) >= 0) {
            throw new IllegalArgumentException("the command line holds characters that this locale cannot read:"
                    + " use a UTF-8 locale, or give the text on standard input");
        }
        return text;
    }

    /** All of a stream, without the line end that closes it. */
    public static String readAll(InputStream in) throws IOException {
        StringBuilder text = new StringBuilder();
        Reader reader = reader(in);
        char[] buffer = new char[8192];
        for (int length = reader.read(buffer); length >= 0; length = reader.read(buffer)) {
            if (text.append(buffer, 0, length).length() > MAX_OCTETS) {
                throw new IOException("standard input is over " + MAX_OCTETS + " octets, the most that an SDS holds");
            }
        }
        return checked(text.toString()).replaceFirst("\r?\n\\z", "");
    }

    /** Pass what it reads through {@link #checked}. It waits for the first octet. */
    public static BufferedReader reader(InputStream in) throws IOException {
        BufferedInputStream octets = new BufferedInputStream(in);
        octets.mark(2);
        int first = octets.read();
        // The marks of UTF-16 are FE FF and FF FE, and neither octet occurs in UTF-8.
        Charset charset = first >= 0xFE && octets.read() == (first ^ 1) ? UTF_16 : UTF_8;
        octets.reset();
        BufferedReader reader = new BufferedReader(new InputStreamReader(octets, charset));
        reader.mark(1);
        if (reader.read() != '\ufeff') {
            reader.reset();
        }
        return reader;
    }

    /** @throws IOException if the text was not in the encoding that it was read in */
    public static String checked(String text) throws IOException {
        if (text.indexOf(REPLACEMENT) >= 0 || text.indexOf(0) >= 0) {
            throw new IOException("standard input is not UTF-8 text: convert it, or send it as data with --data");
        }
        return text;
    }
}
