package org.mcxplane.protocols.documents;

import java.nio.file.Path;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.mcxplane.protocols.mcdata.McdataId;

/** The user profiles, groups and service configuration of one folder. */
public final class Documents {
    private final Map<McdataId, UserProfile> users;
    private final Map<McdataId, Group> groups;
    private final ServiceConfiguration serviceConfiguration;

    private Documents(DocumentFolder folder) {
        users = folder.all(UserProfileDocument.class)
                .filter(UserProfileDocument::enabled)
                .sorted(UserProfileDocument.PREFERENCE)
                .map(UserProfileDocument::profile)
                .collect(Collectors.toUnmodifiableMap(UserProfile::id, user -> user, (preferred, other) -> preferred));
        groups = folder.all(Group.class).collect(Collectors.toUnmodifiableMap(Group::id, group -> group));
        serviceConfiguration = folder.all(ServiceConfiguration.class).findAny().orElse(ServiceConfiguration.UNLIMITED);
    }

    /**
     * Reads a folder and all beneath it. Documents of other services, and files that are not XML, are passed over.
     *
     * @throws DocumentException if a document is wrong, two contradict each other, or there is none
     */
    public static Documents read(Path folder) throws DocumentException {
        return new Documents(new DocumentFolder(folder));
    }

    /** The user's profile in force: of those enabled, the pre-selected one, else the one with the lowest index. */
    public Optional<UserProfile> user(McdataId id) {
        return Optional.ofNullable(users.get(id));
    }

    public Collection<UserProfile> users() {
        return users.values();
    }

    public Optional<Group> group(McdataId id) {
        return Optional.ofNullable(groups.get(id));
    }

    public Collection<Group> groups() {
        return groups.values();
    }

    public ServiceConfiguration serviceConfiguration() {
        return serviceConfiguration;
    }
}
