package org.mcxplane.ear.peer;

public record Group(String name) implements Target {}
