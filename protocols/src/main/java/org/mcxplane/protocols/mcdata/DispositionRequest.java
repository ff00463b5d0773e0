package org.mcxplane.protocols.mcdata;

/** The notifications that the sender of an SDS asks for (TS 24.282 15.2.3). */
public enum DispositionRequest {
    DELIVERY(1),
    READ(2),
    DELIVERY_AND_READ(3);

    final int code;

    DispositionRequest(int code) {
        this.code = code;
    }
}
