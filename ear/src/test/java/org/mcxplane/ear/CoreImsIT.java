package org.mcxplane.ear;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mcxplane.ear.harness.Kamailio;
import org.mcxplane.ear.harness.OwnServer;
import org.mcxplane.ear.peer.Call;
import org.mcxplane.ear.peer.Kind;
import org.mcxplane.ear.peer.Peer;
import org.mcxplane.ear.peer.User;

/** One node behind the Kamailio configuration that we ship. */
class CoreImsIT {
    private static Kamailio core;
    private static OwnServer node;

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        core = new Kamailio();
        node = OwnServer.start(folder.resolve("home"), "--set", "sip.outbound-proxy=" + core.outboundProxy());
        core.users(".*", node.sip()).start(folder);
        node.awaitReady();
    }

    @AfterAll
    static void stop() {
        node.close();
        core.close();
    }

    @Test
    void endsBothDialogsThroughTheCore() {
        try (Peer alice = core.registered(new User("alice"));
                Peer bob = core.registered(new User("bob"))) {
            Call out = alice.call(Kind.SDS_SESSION, bob.user()).dial();
            Call in = bob.awaitCall();
            in.accept();
            out.connect();
            out.hangUp();
            assertThat(in.awaitBye().headers("Via").toString())
                    .contains(":" + core.access().getPort());
        }
    }
}
