package org.mcxplane.cli;

import java.util.HexFormat;
import java.util.UUID;
import org.mcxplane.protocols.text.Printable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads a Conversation ID or a Message ID. {@link UUID#fromString} would take one that was cut short for another. */
final class Id implements ITypeConverter<UUID> {
    @Override
    public UUID convert(String text) {
        String hex = text.strip().replaceAll("(?i)^urn:uuid:|[{}-]", "");
        if (!hex.matches("\\p{XDigit}{32}")) {
            throw new TypeConversionException(
                    Printable.quoted(text) + " is not an ID: expected a UUID of 32 hex digits");
        }
        return new UUID(HexFormat.fromHexDigitsToLong(hex, 0, 16), HexFormat.fromHexDigitsToLong(hex, 16, 32));
    }
}
