package org.mcxplane.protocols.mcdata;

import java.nio.charset.StandardCharsets;
import java.util.Optional;

/** Names an application by a text or a URI (TS 24.282 15.2.24). */
public record ExtendedApplicationId(String name, boolean isUri) {
    private static final int TEXT = 1;
    private static final int URI = 2;

    static Optional<ExtendedApplicationId> read(Octets value) {
        return value.length() == 0
                ? Optional.empty()
                : Optional.of(new ExtendedApplicationId(
                        new String(value.from(1).toByteArray(), StandardCharsets.UTF_8), value.unsignedAt(0) == URI));
    }

    InformationElement element() {
        return InformationElement.of(
                InformationElement.EXTENDED_APPLICATION_ID, isUri ? URI : TEXT, name.getBytes(StandardCharsets.UTF_8));
    }
}
