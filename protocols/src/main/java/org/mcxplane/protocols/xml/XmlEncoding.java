package org.mcxplane.protocols.xml;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.mcxplane.protocols.text.Printable;

/**
 * Decodes a document by XML 1.0 appendix F. The first octets overrule the declaration, since editors change a file's
 * encoding and leave its declaration alone.
 */
final class XmlEncoding {
    private static final int DECLARATION_OCTETS = 256;
    private static final Pattern DECLARED =
            Pattern.compile("\\s*<\\?xml[^>]*\\sencoding\\s*=\\s*[\"']([A-Za-z][\\w.-]*)[\"']");

    private XmlEncoding() {}

    static String decode(byte[] octets) {
        Charset charset = charsetOf(octets);
        CharBuffer text = CharBuffer.allocate(octets.length);
        boolean wrong =
                charset.newDecoder().decode(ByteBuffer.wrap(octets), text, true).isError();
        String decoded = text.flip().toString();
        if (wrong) {
            throw new XmlException(
                    (int) (decoded + '.').lines().count(),
                    "the text is not " + charset + ": save it as UTF-8, or name its encoding in the XML declaration");
        }
        return decoded.startsWith("\ufeff") ? decoded.substring(1) : decoded;
    }

    private static Charset charsetOf(byte[] octets) {
        String start = HexFormat.of().formatHex(octets, 0, Math.min(4, octets.length));
        if (start.matches("fffe0000|..000000")) {
            return Charset.forName("UTF-32LE");
        }
        if (start.startsWith("0000")) {
            return Charset.forName("UTF-32BE");
        }
        if (start.matches("fffe.*|..00.*")) {
            return UTF_16LE;
        }
        if (start.matches("feff.*|00.*")) {
            return UTF_16BE;
        }
        Matcher declared =
                DECLARED.matcher(new String(octets, 0, Math.min(DECLARATION_OCTETS, octets.length), ISO_8859_1));
        if (!declared.lookingAt() || declared.group(1).matches("(?i)utf-?(16|32).*|unicode")) {
            return UTF_8;
        }
        if (!Charset.isSupported(declared.group(1))) {
            throw new XmlException(1, "the encoding " + Printable.quoted(declared.group(1)) + " is unknown: use UTF-8");
        }
        return Charset.forName(declared.group(1));
    }
}
