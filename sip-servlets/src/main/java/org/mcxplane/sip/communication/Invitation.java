package org.mcxplane.sip.communication;

import java.util.Optional;
import java.util.OptionalLong;
import org.mcxplane.media.distribution.MessageIds;
import org.mcxplane.media.distribution.Plan;
import org.mcxplane.media.spi.PublicIdentity;
import org.mcxplane.protocols.mcdata.FdSignalling;
import org.mcxplane.protocols.mcdata.Indications;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mcdata.McdataInfo;
import org.mcxplane.protocols.mcdata.McdataMessage;
import org.mcxplane.protocols.mcdata.RequestType;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.sdp.Description;
import org.mcxplane.protocols.sdp.FileTransfer;
import org.mcxplane.protocols.sdp.LocalEnd;
import org.mcxplane.protocols.sdp.MsrpDescription;
import org.mcxplane.protocols.sdp.OfferAnswer;
import org.mcxplane.protocols.sdp.Setup;
import org.mcxplane.protocols.sip.McdataBodies;
import org.mcxplane.sip.message.PassedHeaders;

/**
 * What a caller asks for.
 *
 * @param callee the one recipient. Of a group, only the controlling function names one
 * @param media the caller's offer
 * @param fileSignalling the FD SIGNALLING PAYLOAD
 * @param inviter the sender's public identity
 * @param passed of the initial request that asked, if one did
 */
public record Invitation(
        RequestType type,
        McdataId sender,
        Optional<McdataId> group,
        Optional<McdataId> callee,
        Description media,
        Optional<McdataMessage> fileSignalling,
        Optional<String> clientId,
        Indications indications,
        PublicIdentity inviter,
        Optional<PassedHeaders> passed) {

    /** For short data and files only. */
    public MsrpDescription offer() {
        return (MsrpDescription) media;
    }

    Service service() {
        return type.service();
    }

    /** The group, or the one recipient. */
    McdataId target() {
        return group.or(this::callee).orElseThrow();
    }

    /** Empty for short data, and for a file whose selector does not say. */
    OptionalLong size() {
        return file().map(transfer -> transfer.selector().size()).orElse(OptionalLong.empty());
    }

    Optional<Plan.OfferedFile> offeredFile() {
        return fileSignalling.map(message -> new Plan.OfferedFile(
                MessageIds.ofFile(message),
                file().map(FileTransfer::octetsCarried).orElse(OptionalLong.empty()),
                message instanceof FdSignalling clear && clear.completionRequested()));
    }

    private Optional<FileTransfer> file() {
        return fileSignalling.flatMap(any -> offer().file());
    }

    /** TS 24.282 11.2. Protected signalling is never opened, so it stays as it is. */
    Invitation autoReceivedUpTo(OptionalLong limit) {
        boolean small = size().isPresent() && limit.isPresent() && size().getAsLong() <= limit.getAsLong();
        Optional<McdataMessage> signalling = fileSignalling.map(
                message -> small && message instanceof FdSignalling clear ? clear.withMandatoryDownload() : message);
        return new Invitation(type, sender, group, callee, media, signalling, clientId, indications, inviter, passed);
    }

    /** Our offer to the next hop. */
    OfferAnswer offerFrom(LocalEnd local) {
        return OfferAnswer.offering(service(), local, Setup.ACTPASS, file(), offer().keyManagement());
    }

    /** The bodies of the INVITE to a recipient or its participating function (TS 24.282 9.2.3.4.3, 9.2.3.3.4). */
    McdataBodies bodiesFor(McdataId recipient, String sdp) {
        return bodies(sdp, infoFor(recipient));
    }

    McdataInfo infoFor(McdataId recipient) {
        McdataInfo info = info().withRequestUri(recipient);
        return group.map(info::withCallingGroup).orElse(info);
    }

    /** The bodies of the INVITE to the controlling function (TS 24.282 9.2.3.3.3). */
    McdataBodies bodiesForControllingFunction(String sdp) {
        McdataInfo info = clientId.map(info()::withClientId).orElseGet(this::info);
        return type.isGroup()
                ? bodies(sdp, info.withRequestUri(target()))
                : bodies(sdp, info).withTarget(target());
    }

    private McdataInfo info() {
        return McdataInfo.EMPTY.withRequestType(type).withCallingUser(sender).withIndications(indications);
    }

    private McdataBodies bodies(String sdp, McdataInfo info) {
        McdataBodies bodies = McdataBodies.NONE.withSdp(sdp).withInfo(info);
        return fileSignalling.map(bodies::withSignalling).orElse(bodies);
    }
}
