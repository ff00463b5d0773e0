package org.mcxplane.cli.show;

/** What a command says of something that the server took. */
public enum Verdict {
    /** Every recipient has confirmed it. */
    DELIVERED,
    /** The server keeps it for some recipients, to deliver later. All others have confirmed it. */
    STORED,
    /** No confirmation was asked for, and no loss is known. */
    ACCEPTED,
    /** A recipient did not get it. */
    UNDELIVERED,
    /** A confirmation was asked for, but neither that nor a loss was reported. */
    UNCONFIRMED;

    public boolean isSuccess() {
        return this == DELIVERED || this == STORED || this == ACCEPTED;
    }
}
