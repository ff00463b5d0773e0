package org.mcxplane.media.directory;

import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.enterprise.context.Dependent;
import javax.inject.Inject;
import org.mcxplane.media.settings.Catalogue;
import org.mcxplane.media.settings.Settings;
import org.mcxplane.media.spi.Directory;
import org.mcxplane.media.spi.PublicIdentity;
import org.mcxplane.protocols.documents.DocumentException;
import org.mcxplane.protocols.documents.Documents;
import org.mcxplane.protocols.documents.Group;
import org.mcxplane.protocols.documents.ServiceConfiguration;
import org.mcxplane.protocols.documents.UserProfile;
import org.mcxplane.protocols.mcdata.McdataId;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The default directory. Where a host's alternative replaces it, it is never made and its folder need not exist. */
@Dependent
public class DocumentDirectory implements Directory {
    private static final Logger LOG = LoggerFactory.getLogger(DocumentDirectory.class);
    private static final Pattern SIP_USER = Pattern.compile("sips?:([^@]+)@.+");

    private final Documents documents;
    private final Map<PublicIdentity, McdataId> owners = new HashMap<>();

    /** @throws UncheckedIOException if the folder cannot be used */
    @Inject
    public DocumentDirectory(Settings settings) {
        try {
            documents = Documents.read(settings.path(Catalogue.DIRECTORY_FOLDER));
        } catch (DocumentException e) {
            throw new UncheckedIOException(e.getMessage(), e);
        }
        findOwners(settings.get(Catalogue.DIRECTORY_PUBLIC_DOMAIN));
        LOG.info(
                "Read {} users and {} groups from {}",
                documents.users().size(),
                documents.groups().size(),
                settings.path(Catalogue.DIRECTORY_FOLDER));
    }

    /** The documents name no public identities, since a real platform learns them from access tokens. */
    private void findOwners(String publicDomain) {
        Map<PublicIdentity, Set<McdataId>> claims = new HashMap<>();
        for (UserProfile user : documents.users()) {
            Matcher name = SIP_USER.matcher(user.id().uri());
            String identity = user.xui().equals(user.id()) && name.matches()
                    ? "sip:" + name.group(1) + '@' + publicDomain
                    : user.xui().uri();
            claims.computeIfAbsent(new PublicIdentity(identity), any -> new HashSet<>())
                    .add(user.id());
            owners.put(new PublicIdentity(user.id().uri()), user.id());
        }
        claims.forEach((identity, users) -> {
            if (users.size() == 1) {
                owners.putIfAbsent(identity, users.iterator().next());
            } else {
                LOG.warn(
                        "The public identity {} fits each of {}, so it is none's: give their profiles an XUI-URI each",
                        identity,
                        new TreeSet<>(users.stream().map(McdataId::uri).toList()));
            }
        });
    }

    @Override
    public Optional<McdataId> userOf(PublicIdentity identity) {
        return Optional.ofNullable(owners.get(identity));
    }

    @Override
    public Optional<UserProfile> profile(McdataId user) {
        return documents.user(user);
    }

    @Override
    public Optional<Group> group(McdataId group) {
        return documents.group(group);
    }

    @Override
    public ServiceConfiguration serviceConfiguration() {
        return documents.serviceConfiguration();
    }
}
