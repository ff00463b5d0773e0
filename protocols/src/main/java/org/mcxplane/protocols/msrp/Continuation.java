package org.mcxplane.protocols.msrp;

import org.jspecify.annotations.Nullable;

/** The flag that closes an end-line (RFC 4975 7.1). */
enum Continuation {
    MORE('+'),
    COMPLETE('$'),
    ABORTED('#');

    final byte flag;

    Continuation(char flag) {
        this.flag = (byte) flag;
    }

    static @Nullable Continuation of(int flag) {
        return switch (flag) {
            case '+' -> MORE;
            case '$' -> COMPLETE;
            case '#' -> ABORTED;
            default -> null;
        };
    }
}
