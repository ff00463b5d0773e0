package org.mcxplane.ear;

import java.util.List;
import java.util.stream.Stream;
import org.mcxplane.ear.peer.Call;
import org.mcxplane.ear.peer.MsrpEnd;
import org.mcxplane.ear.peer.Peer;

/** A communication whose legs are all set up. */
record Communication(Call origin, List<Call> legs) {
    static Communication establish(Call origin, Peer... recipients) {
        origin.dial();
        List<Call> legs =
                Stream.of(recipients).map(peer -> peer.awaitCall().accept()).toList();
        return new Communication(origin.connect(), legs);
    }

    MsrpEnd sender() {
        return origin.msrp();
    }

    MsrpEnd recipient(int index) {
        return legs.get(index).msrp();
    }
}
