package org.mcxplane.media.spi;

import java.io.Closeable;
import java.util.Optional;
import org.mcxplane.protocols.documents.Group;
import org.mcxplane.protocols.documents.ServiceConfiguration;
import org.mcxplane.protocols.documents.UserProfile;
import org.mcxplane.protocols.mcdata.McdataId;

/**
 * The users, groups and limits of the MCData system. A host platform replaces the default with a bean that is
 * {@code @Alternative @Priority}. The server asks anew for each request, on the container's SIP threads, so answer from
 * memory where you can. An exception fails that request with 500, or the start if it comes then.
 */
public interface Directory {
    /** The user to whom a public identity belongs; empty if it may not use the service. */
    Optional<McdataId> userOf(PublicIdentity identity);

    Optional<UserProfile> profile(McdataId user);

    Optional<Group> group(McdataId group);

    ServiceConfiguration serviceConfiguration();

    /**
     * Run the listener, on any thread, whenever the other methods have begun to give different answers. The server then
     * takes whoever is no longer a user or a member out of what is under way. It calls this once, as it starts.
     *
     * @return what the server closes as it stops
     */
    default Closeable onChange(Runnable listener) {
        return () -> {};
    }
}
