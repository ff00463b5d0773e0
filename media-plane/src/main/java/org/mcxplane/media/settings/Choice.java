package org.mcxplane.media.settings;

import java.util.Optional;

/**
 * A switch that may be left to follow from other settings.
 *
 * @param chosen empty for {@code auto}
 */
public record Choice(Optional<Boolean> chosen) {
    public boolean orElse(boolean automatic) {
        return chosen.orElse(automatic);
    }
}
