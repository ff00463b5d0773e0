package org.mcxplane.ear.peer;

/** The three services, as TS 24.282 9.2.3, 9.2.4 and 10.2.5 spell them. */
public enum Kind {
    STANDALONE_SDS("sds", "sds"),
    SDS_SESSION("sds", "sds-session"),
    FILE("fd", "fd");

    private final String tag;
    private final String requestType;

    Kind(String tag, String requestType) {
        this.tag = tag;
        this.requestType = requestType;
    }

    public String requestType(Target target) {
        return (target instanceof Group ? "group-" : "one-to-one-") + requestType;
    }

    public String icsi() {
        return "urn:urn-7:3gpp-service.ims.icsi.mcdata." + tag;
    }

    String featureTag() {
        return "+g.3gpp.mcdata." + tag;
    }

    String icsiTag() {
        return "+g.3gpp.icsi-ref=\"" + icsi().replace(":", "%3A") + "\"";
    }
}
