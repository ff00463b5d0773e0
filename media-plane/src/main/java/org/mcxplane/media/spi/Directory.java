package org.mcxplane.media.spi;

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
}
