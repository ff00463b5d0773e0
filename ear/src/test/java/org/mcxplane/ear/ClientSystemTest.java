package org.mcxplane.ear;

import java.nio.file.Path;
import java.util.function.Consumer;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.mcxplane.client.ClientBuilder;
import org.mcxplane.ear.harness.SystemTest;
import org.mcxplane.ear.peer.User;

/** A test of the client library or its commands against the real EAR. */
@Timeout(90)
abstract class ClientSystemTest extends SystemTest {
    @TempDir
    Path folder;

    final ClientUser client(User user) throws Exception {
        return client(user, builder -> {});
    }

    final ClientUser client(User user, Consumer<ClientBuilder> changes) throws Exception {
        return closeAfterTest(new ClientUser(server.sip(), user, folder, changes));
    }
}
