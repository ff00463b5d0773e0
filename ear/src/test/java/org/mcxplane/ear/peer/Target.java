package org.mcxplane.ear.peer;

/** Whom a communication is for. */
public sealed interface Target permits User, Group {
    String name();

    /** The MCData ID or the MCData group ID. */
    default String id() {
        return "sip:" + name() + "@mcx.example";
    }
}
