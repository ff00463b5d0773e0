package org.mcxplane.sip.communication;

import java.util.Optional;
import org.mcxplane.media.distribution.Plan;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mcdata.McdataInfo;
import org.mcxplane.protocols.mcdata.McdataMessage;
import org.mcxplane.protocols.mcdata.RequestType;
import org.mcxplane.protocols.sdp.MsrpDescription;
import org.mcxplane.protocols.sip.McdataBodies;

/**
 * An INVITE that has been authorised.
 *
 * @param fileSignalling the FD SIGNALLING PAYLOAD as the recipients get it
 */
record Invitation(Plan plan, MsrpDescription offer, Optional<McdataMessage> fileSignalling) {
    RequestType type() {
        return RequestType.of(plan.service(), plan.group().isPresent());
    }

    /** The group, or the one recipient. */
    McdataId target() {
        return plan.group().orElseGet(() -> plan.recipients().get(0).user());
    }

    /** The bodies of the INVITE to one recipient (TS 24.282 9.2.3.4.3). */
    McdataBodies bodiesFor(McdataId recipient, String sdp) {
        McdataInfo info = McdataInfo.EMPTY
                .withRequestType(type())
                .withRequestUri(recipient)
                .withCallingUser(plan.originator().user());
        McdataBodies bodies = McdataBodies.NONE
                .withSdp(sdp)
                .withInfo(plan.group().map(info::withCallingGroup).orElse(info));
        return fileSignalling.map(bodies::withSignalling).orElse(bodies);
    }
}
