package org.mcxplane.media.settings;

/** The functions of an MCData server that a node performs (TS 24.582 5.1.1). */
public enum NodeRole {
    PARTICIPATING,
    CONTROLLING,
    BOTH;

    public boolean participates() {
        return this != CONTROLLING;
    }

    public boolean controls() {
        return this != PARTICIPATING;
    }
}
