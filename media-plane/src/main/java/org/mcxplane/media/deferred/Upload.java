package org.mcxplane.media.deferred;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.security.MessageDigest;
import java.util.Optional;
import org.mcxplane.protocols.sdp.FileHash;
import org.mcxplane.protocols.sdp.FileSelector;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A file on its way to the disk. Its methods wait for the disk, and are called one at a time. What they throw may be
 * told to the sender.
 */
public final class Upload {
    private static final Logger LOG = LoggerFactory.getLogger(Upload.class);

    /** Keeps the last force short, since the answer to the last chunk waits for it. */
    private static final long MAX_UNFORCED = 32 << 20;

    private record Check(FileHash expected, MessageDigest digest) {
        boolean fails() {
            return !MessageDigest.isEqual(digest.digest(), expected.value().toByteArray());
        }
    }

    final StoredFile file;
    private final FileChannel content;
    private final Optional<Check> check;
    private long written;
    private long forced;

    Upload(StoredFile file, FileChannel content) {
        this.file = file;
        this.content = content;
        // With a key in the SDP the octets are protected, and the hash need not be of them.
        check = file.envelope()
                .selector()
                .filter(any -> file.envelope().offer().keyManagement().isEmpty())
                .flatMap(FileSelector::strongestHash)
                .map(hash -> new Check(hash, FileHash.newDigest(hash.algorithm())));
    }

    void write(ByteBuffer octets) throws IOException {
        written += octets.remaining();
        file.growTo(written);
        check.ifPresent(running -> running.digest().update(octets.duplicate()));
        try {
            Folder.write(content, octets);
            if (written - forced > MAX_UNFORCED) {
                content.force(false);
                forced = written;
            }
        } catch (IOException e) {
            throw file.diskFailed(e);
        }
    }

    /** Refuses what the recipient would, while the sender can still hear of it. */
    void commit() throws IOException {
        long stated = file.envelope().statedSize().orElse(written);
        if (written != stated) {
            throw new IOException("it has " + written + " octets, and its offer said " + stated);
        }
        if (check.filter(Check::fails).isPresent()) {
            throw new IOException("it does not have the hash that its offer gave");
        }
        try {
            file.store.folder.commit(file.id, content);
        } catch (IOException e) {
            throw file.diskFailed(e);
        }
        file.committed();
        LOG.info("{} is on disk, with {} octets", file, written);
    }

    void discard() {
        try {
            content.close();
        } catch (IOException e) {
            LOG.debug("{} did not close", file, e);
        }
        file.delete();
    }
}
