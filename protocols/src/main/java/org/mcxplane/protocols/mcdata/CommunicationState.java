package org.mcxplane.protocols.mcdata;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** What a re-INVITE in a pre-established session says of the communication in it (TS 24.282 9.2.5, annex D.1). */
public enum CommunicationState {
    /** Another user calls. */
    ESTABLISH_REQUEST,
    /** The communication that the client asked for has begun. */
    ESTABLISH_SUCCESS,
    /** It was refused. */
    ESTABLISH_FAIL,
    /** The server ends it. */
    TERMINATE_REQUEST,
    /** The client has left it, as it asked. */
    TERMINATED;

    /** Empty for a state that is not one of these. */
    static Optional<CommunicationState> parse(String text) {
        return Arrays.stream(values())
                .filter(state -> state.text().equalsIgnoreCase(text))
                .findFirst();
    }

    /** As it is written in XML. */
    public String text() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
