package org.mcxplane.protocols.documents;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.mcxplane.protocols.text.Printable;
import org.mcxplane.protocols.xml.Xml;
import org.mcxplane.protocols.xml.XmlElement;
import org.mcxplane.protocols.xml.XmlException;

/** Walks a folder and tells its documents apart by their root elements, since an XCAP tree's names say little. */
final class DocumentFolder {
    private static final int MAX_DEPTH = 32;
    private static final Pattern NOT_A_DOCUMENT = Pattern.compile("(?is).*(~|\\.(bak|orig|old|md|txt|html|xsd))");
    private static final Pattern XML_NAME = Pattern.compile("(?is).*\\.xml");
    private static final Pattern XML_START = Pattern.compile("[\\s\\x00\\xef\\xbb\\xbf\\xfe\\xff]*+<");
    private static final Pattern OTHER_PURPOSE =
            Pattern.compile("(?i)mcptt|mcvideo|ue-?config|location|resource-lists|xcap");

    private record Found(Object content, Path file) {}

    private final Map<String, Found> found = new HashMap<>();

    DocumentFolder(Path folder) throws DocumentException {
        if (!Files.isDirectory(folder)) {
            throw new DocumentException(folder, Files.exists(folder) ? "not a folder" : "no such folder");
        }
        visit(folder, 0);
        if (found.isEmpty()) {
            throw new DocumentException(folder, "holds no user profile, group or service configuration document");
        }
    }

    <T> Stream<T> all(Class<T> type) {
        return found.values().stream()
                .map(Found::content)
                .filter(type::isInstance)
                .map(type::cast);
    }

    private void visit(Path path, int depth) throws DocumentException {
        try {
            if (!Files.isDirectory(path)) {
                read(path);
            } else if (depth == MAX_DEPTH) {
                throw new DocumentException(
                        path, "folders are nested over " + MAX_DEPTH + " deep: is a link circular?");
            } else {
                for (Path child : visibleChildren(path)) {
                    visit(child, depth + 1);
                }
            }
        } catch (XmlException e) {
            throw new DocumentException(path, String.valueOf(e.getMessage()));
        } catch (DocumentException e) {
            throw e;
        } catch (AccessDeniedException e) {
            throw new DocumentException(path, "permission denied");
        } catch (NoSuchFileException e) {
            throw new DocumentException(path, "no such file");
        } catch (IOException e) {
            throw new DocumentException(path, "cannot be read: " + e.getMessage());
        }
    }

    private static List<Path> visibleChildren(Path folder) throws IOException {
        try (Stream<Path> children = Files.list(folder)) {
            return children.filter(child -> !child.getFileName().toString().startsWith("."))
                    .sorted(Comparator.naturalOrder())
                    .toList();
        }
    }

    private void read(Path file) throws IOException {
        String name = file.getFileName().toString();
        boolean namedXml = XML_NAME.matcher(name).matches();
        if (!namedXml && (NOT_A_DOCUMENT.matcher(name).matches() || !Files.isRegularFile(file))) {
            return;
        }
        try (InputStream in = Files.newInputStream(file)) {
            byte[] octets = in.readNBytes(Xml.MAX_OCTETS + 1);
            if (namedXml || XML_START.matcher(new String(octets, ISO_8859_1)).lookingAt()) {
                add(Xml.read(octets), file);
            }
        }
    }

    private void add(XmlElement root, Path file) {
        if (root.is(UserProfileDocument.NAMESPACE, UserProfileDocument.ROOT)) {
            UserProfileDocument user = UserProfileDocument.read(root);
            add("profile " + user.index() + " of " + user.profile().id(), user, root, file);
        } else if (root.is(ServiceConfigurationDocument.NAMESPACE, ServiceConfigurationDocument.ROOT)) {
            add("the service configuration", ServiceConfigurationDocument.read(root), root, file);
        } else if (root.is(GroupDocument.NAMESPACE, GroupDocument.ROOT)) {
            for (XmlElement element : GroupDocument.groups(root)) {
                Group group = GroupDocument.read(element);
                add("the group " + group.id(), group, element, file);
            }
        } else if (!OTHER_PURPOSE.matcher(root.namespace()).find()
                || root.name().equals(UserProfileDocument.ROOT)
                || root.name().equals(GroupDocument.ROOT)) {
            throw root.error(String.format(
                    "of namespace %s is not a known document: expected <%s> of %s, <%s> of %s or <%s> of %s",
                    Printable.quoted(root.namespace()),
                    UserProfileDocument.ROOT,
                    UserProfileDocument.NAMESPACE,
                    ServiceConfigurationDocument.ROOT,
                    ServiceConfigurationDocument.NAMESPACE,
                    GroupDocument.ROOT,
                    GroupDocument.NAMESPACE));
        }
    }

    /** An XCAP tree holds each group twice, under its owner and by its ID, so only copies that differ are wrong. */
    private void add(String what, Object content, XmlElement element, Path file) {
        Found earlier = found.putIfAbsent(what, new Found(content, file));
        if (earlier != null && !earlier.content().equals(content)) {
            throw element.error("is a duplicate: " + what + " is defined differently in "
                    + Printable.line(earlier.file().toString()));
        }
    }
}
