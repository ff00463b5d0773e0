package org.mcxplane.ear.peer;

public record User(String name) implements Target {
    public String publicIdentity() {
        return "sip:" + name + "@ims.example";
    }
}
