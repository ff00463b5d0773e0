package org.mcxplane.protocols.mcdata;

import static java.util.Map.entry;

import java.nio.charset.Charset;
import java.util.Map;
import java.util.Optional;

/** Reads a CODED TEXT payload. Java knows character sets by name only, hence this part of IANA's register. */
final class CodedText {
    private static final int MIB_ENUM_LENGTH = 2;
    private static final Map<Integer, String> CHARSETS = Map.ofEntries(
            entry(3, "US-ASCII"),
            entry(4, "ISO-8859-1"),
            entry(5, "ISO-8859-2"),
            entry(6, "ISO-8859-3"),
            entry(7, "ISO-8859-4"),
            entry(8, "ISO-8859-5"),
            entry(9, "ISO-8859-6"),
            entry(10, "ISO-8859-7"),
            entry(11, "ISO-8859-8"),
            entry(12, "ISO-8859-9"),
            entry(17, "Shift_JIS"),
            entry(18, "EUC-JP"),
            entry(38, "EUC-KR"),
            entry(106, "UTF-8"),
            entry(111, "ISO-8859-15"),
            entry(113, "GBK"),
            entry(114, "GB18030"),
            entry(1000, "UTF-16BE"),
            entry(1013, "UTF-16BE"),
            entry(1014, "UTF-16LE"),
            entry(1015, "UTF-16"),
            entry(2025, "GB2312"),
            entry(2026, "Big5"),
            entry(2084, "KOI8-R"),
            entry(2250, "windows-1250"),
            entry(2251, "windows-1251"),
            entry(2252, "windows-1252"));

    private CodedText() {}

    static Optional<String> read(Octets data) {
        if (data.length() < MIB_ENUM_LENGTH) {
            return Optional.empty();
        }
        return Optional.ofNullable(CHARSETS.get((data.unsignedAt(0) << Byte.SIZE) | data.unsignedAt(1)))
                .filter(Charset::isSupported)
                .map(name -> new String(data.from(MIB_ENUM_LENGTH).toByteArray(), Charset.forName(name)));
    }
}
