package org.mcxplane.bench.row;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.mcxplane.bench.load.Load;
import org.mcxplane.bench.load.Loads;
import org.mcxplane.bench.load.PacketFlow;
import org.mcxplane.bench.relay.PacketRelay;
import org.mcxplane.bench.relay.Rtpengine;
import org.mcxplane.bench.relay.Socat;
import org.mcxplane.bench.report.Figure;
import org.mcxplane.bench.report.Result;
import org.mcxplane.bench.report.Target;

/** The rows of GRE in UDP. */
record TunnelRows(Rig rig, Result result) {
    /** So that the relay has a burst to work on while the generator checks another. */
    private static final int FLOWS = 4;

    void packetsOf(int size) throws IOException {
        Meter meter = new Meter(rig, result);
        try (Rtpengine rtpengine = new Rtpengine(rig.stand)) {
            Meter.Entrant node = enter(meter, rig.node(), size);
            List<Meter.Speed> speeds = meter.sideBySide(
                    enter(meter, rig.alone, size),
                    enter(meter, new Socat(rig.stand), size),
                    enter(meter, rtpengine, size),
                    node);
            Figure socat = speeds.get(1).rate();
            Figure peer = speeds.get(2).rate();
            Figure ours = speeds.get(3).rate();
            result.add(Target.atLeast(Meter.versus("rate", peer), ours.over(peer), 1.4));
            result.add(Target.atLeast(Meter.versus("rate", socat), ours.over(socat), 2));
        }
    }

    private Meter.Entrant enter(Meter meter, PacketRelay relay, int size) throws IOException {
        List<Load> flows = new ArrayList<>();
        for (int i = 0; i < FLOWS; i++) {
            PacketFlow flow = new PacketFlow(rig.loop, size);
            relay.carry(flow);
            flows.add(flow);
        }
        return meter.warm(relay, Meter.Unit.of("packet", "packets"), new Loads(flows));
    }
}
