package org.mcxplane.sip.communication;

import static javax.servlet.sip.SipServletResponse.SC_OK;
import static javax.servlet.sip.SipServletResponse.SC_SERVER_INTERNAL_ERROR;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import javax.servlet.sip.SipApplicationSession;
import javax.servlet.sip.SipServletRequest;
import org.jspecify.annotations.Nullable;
import org.mcxplane.media.distribution.Communication;
import org.mcxplane.media.distribution.CommunicationEvents;
import org.mcxplane.media.distribution.Leg;
import org.mcxplane.media.distribution.LegProtection;
import org.mcxplane.media.distribution.Loss;
import org.mcxplane.media.distribution.Plan;
import org.mcxplane.media.observation.Protocol;
import org.mcxplane.media.settings.Catalogue;
import org.mcxplane.protocols.documents.Group;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.msrp.MsrpPath;
import org.mcxplane.protocols.msrp.Status;
import org.mcxplane.protocols.sip.WarningHeader;
import org.mcxplane.protocols.text.Printable;
import org.mcxplane.sip.dialog.DialogContext;
import org.mcxplane.sip.dialog.DialogHeaders;
import org.mcxplane.sip.dialog.Mailbox;
import org.mcxplane.sip.dialog.Reason;
import org.mcxplane.sip.message.ApplicationSessions;
import org.mcxplane.sip.message.Refusal;
import org.mcxplane.sip.protection.Links;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Joins the legs of one communication on this node: invites every recipient, and answers the originator by what they
 * say. From then on the media plane says when each leg ends. A controlling function (TS 24.282 9.2.3.4, 9.2.4.4,
 * 10.2.5.4) ends every path; a participating function (9.2.3.3, 9.2.4.3, 10.2.5.3) has two legs, and relays their paths
 * and reasons.
 */
final class Junction implements CommunicationEvents, LegContext.Departures {
    private static final Logger LOG = LoggerFactory.getLogger(Junction.class);

    private final Communications node;
    private final Invitation invitation;
    private final Plan.Role role;
    private final boolean relays;
    private final Group.Protection required;
    private final LegProtection callersLink;
    /** The communication's alone, which ends with it. */
    private final SipApplicationSession session;

    private final Mailbox mailbox;
    private final Mailbox.Timer standaloneWait;
    private final Communication communication;
    private final DialogContext dialogs;
    private final OriginatingLeg originator;
    private final Map<Leg, TerminatingLeg> recipients = new LinkedHashMap<>(2);
    private final Map<Leg, Refusal> refusals = new LinkedHashMap<>();
    private final Optional<Roster> roster;
    private @Nullable Reason relayedReason;
    private boolean attached;
    private boolean failed;

    /** @param request the initial one that asks for it, if one does. It is not kept: it weighs a tenth of a session */
    static void start(
            Communications node, Audience audience, OriginatingLeg originator, Optional<SipServletRequest> request) {
        Junction junction = new Junction(node, audience, originator, request);
        junction.mailbox.post(() -> junction.invite(request));
    }

    private Junction(
            Communications node, Audience audience, OriginatingLeg originator, Optional<SipServletRequest> request) {
        this.node = node;
        this.originator = originator;
        session = request.map(SipServletRequest::getApplicationSession).orElseGet(node.requests::newApplicationSession);
        invitation = audience.invitation();
        role = audience.role();
        relays = role != Plan.Role.CONTROLLING;
        mailbox = new Mailbox(node.clock, this::fail);
        standaloneWait = mailbox.newTimer();
        required = node.links.protection().required(invitation.group());
        callersLink = request.map(asking -> node.links.of(asking, invitation.sender(), required))
                .orElse(LegProtection.NONE);
        List<TerminatingLeg> callees = new ArrayList<>();
        List<Plan.Party> parties = new ArrayList<>();
        for (Audience.Recipient recipient : audience.recipients()) {
            TerminatingLeg callee = node.callees.legTo(recipient, audience, required);
            callees.add(callee);
            parties.add(party(recipient, callee));
        }
        Plan plan = new Plan(
                role,
                invitation.service(),
                new Plan.Party(invitation.sender(), audience.permission(), originator.localUri(), callersLink),
                parties,
                invitation.group(),
                invitation.offeredFile(),
                relays ? Plan.Quota.NONE : node.limits(),
                role == Plan.Role.TERMINATING ? request.map(InitialRequest::sessionIdentity) : Optional.empty());
        communication = node.distribution.open(plan, this);
        invitation.indications().session().ifPresent(name -> communication.markResumable());
        dialogs = new DialogContext(
                mailbox, new DialogHeaders(communication.id().toString(), plan.service()), node.timers());
        roster = invitation
                .group()
                .filter(any -> !relays)
                .map(any -> new Roster(node, invitation, mailbox, new Door(audience)));
        for (int i = 0; i < callees.size(); i++) {
            recipients.put(communication.recipients().get(i), callees.get(i));
        }
    }

    private Plan.Party party(Audience.Recipient recipient, TerminatingLeg callee) {
        return new Plan.Party(
                recipient.user(), recipient.permission(), callee.localUri(), node.callees.linkTo(recipient, required));
    }

    private void invite(Optional<SipServletRequest> request) {
        ApplicationSessions.keep(session);
        try {
            Links.requireKey(callersLink);
            originator.attach(contextOf(communication.originator()));
            attached = true;
        } catch (Refusal refusal) {
            noteRefusal(communication.originator(), "refused", refusal);
            originator.refuse(refusal);
            communication.release(refusal.getMessage());
            return;
        }
        record(request);
        if (!relays && invitation.service() == Service.STANDALONE_SDS) {
            standaloneWait.set(
                    node.settings.get(Catalogue.SIP_STANDALONE_WAIT), () -> accept(Optional.empty(), Optional.empty()));
        }
        recipients.forEach((leg, callee) -> {
            note(leg, "invited");
            callee.start(contextOf(leg), relayed(invitation.offer().path()), new Answer(leg));
        });
        roster.ifPresent(members -> members.open(communication));
    }

    private LegContext contextOf(Leg leg) {
        return new LegContext(
                invitation,
                leg,
                dialogs,
                session,
                this,
                communication.broadcastToken().filter(any -> node.hasDataBearer()));
    }

    private Optional<MsrpPath> relayed(MsrpPath path) {
        return relays ? Optional.of(path) : Optional.empty();
    }

    private void record(Optional<SipServletRequest> request) {
        LOG.info(
                "{}: {} from {} to {}, Call-ID {}",
                communication,
                invitation.type().text(),
                invitation.sender(),
                invitation.target(),
                Printable.line(request.map(SipServletRequest::getCallId).orElse("none")));
        request.ifPresent(asking ->
                note(communication.originator(), asking.getMethod() + " received, Call-ID " + asking.getCallId()));
    }

    private void note(Leg leg, String text) {
        communication.trace().note(Protocol.SIP, leg.user(), text);
    }

    private void noteRefusal(Leg leg, String verb, Refusal refusal) {
        String text = leg.user() + " is " + verb + ": " + refusal.status() + ' ' + refusal.getMessage();
        LOG.info("{}: {}", communication, Printable.line(text));
        communication.trace().failure(Protocol.SIP, leg.user(), text);
    }

    private void accept(Optional<MsrpPath> behind, Optional<WarningHeader> warning) {
        standaloneWait.cancel();
        if (originator.isPending()) {
            note(communication.originator(), "answered with 200");
            originator.accept(behind, warning);
        }
    }

    /** What one recipient says to its invitation. */
    private final class Answer implements TerminatingLeg.Outcome {
        private final Leg leg;

        Answer(Leg leg) {
            this.leg = leg;
        }

        @Override
        public void accepted(MsrpPath path, Optional<WarningHeader> warning) {
            note(leg, "accepted the invitation");
            // One member's warning says nothing of the group.
            accept(relayed(path), warning.filter(any -> recipients.size() == 1));
        }

        @Override
        public void refused(Refusal refusal, String cause) {
            noteRefusal(leg, "not reached", refusal);
            leg.fail(cause);
            if (originator.isPending()) {
                refusals.put(leg, refusal);
                if (refusals.size() == recipients.size()) {
                    refuse(Refusal.mostTelling(List.copyOf(refusals.values())));
                }
            }
        }
    }

    /** Lets members of a group in and out. */
    private final class Door implements Roster.Door {
        private final Audience audience;

        Door(Audience audience) {
            this.audience = audience;
        }

        @Override
        public Optional<Leg> admit(Audience.Recipient member) {
            TerminatingLeg callee = node.callees.legTo(member, audience, required);
            Optional<Leg> joined = communication.join(party(member, callee)).join();
            joined.ifPresent(leg -> {
                LOG.info("{}: {} is invited too", communication, leg.user());
                note(leg, "invited");
                forgetLegsOf(leg.user());
                recipients.put(leg, callee);
                callee.start(contextOf(leg), Optional.empty(), new Answer(leg));
            });
            return joined;
        }

        /** A session that a member keeps joining and leaving must not grow. */
        private void forgetLegsOf(McdataId user) {
            for (Leg former : List.copyOf(recipients.keySet())) {
                if (former.user().equals(user)) {
                    Objects.requireNonNull(recipients.remove(former)).release(new Reason(SC_OK, "it is invited anew"));
                    refusals.remove(former);
                }
            }
        }

        @Override
        public void dismiss(Leg leg, String cause) {
            TerminatingLeg callee = recipients.get(leg);
            // Whether a stored file's recipient is still a member is checked when it is offered.
            if (callee != null && callee.isStoring()) {
                return;
            }
            leg.remove(cause);
            if (leg == communication.originator()) {
                LOG.info("{}: {} is released: {}", communication, leg.user(), cause);
            } else {
                new Answer(leg).refused(new Refusal(Refusal.UNAVAILABLE, leg.user() + ": " + cause), cause);
            }
        }
    }

    private void refuse(Refusal best) {
        standaloneWait.cancel();
        communication.originator().fail("it was refused with " + best.status());
        Refusal refusal = best.passedBack("the recipient's INVITE");
        noteRefusal(communication.originator(), "refused", refusal);
        originator.refuse(refusal);
    }

    @Override
    public void cancelled(Optional<Reason> reason) {
        standaloneWait.cancel();
        reason.ifPresent(this::left);
        String cause = "the sender cancelled";
        LOG.info("{}: {}", communication, cause);
        note(communication.originator(), "cancelled");
        communication.release(cause);
    }

    @Override
    public void left(Reason reason) {
        if (relays) {
            relayedReason = reason;
        }
    }

    /** A fault of our own ends the communication, so that its senders are told and nothing is left behind. */
    private void fail(Exception fault) {
        LOG.error("{}: a signalling step failed", communication, fault);
        if (!failed) {
            failed = true;
            String cause = "an internal error of the server";
            communication.trace().failure(Protocol.NODE, null, cause);
            if (!attached) {
                mailbox.post(() -> originator.refuse(new Refusal(SC_SERVER_INTERNAL_ERROR, cause)));
            }
            communication.release(cause);
        }
    }

    @Override
    public void release(Leg leg, Status cause) {
        mailbox.post(() -> {
            note(leg, "released by the server: " + cause.comment());
            TerminatingLeg recipient = recipients.get(leg);
            if (recipient != null) {
                recipient.release(reasonFor(cause));
            } else if (leg == communication.originator()) {
                originator.release(reasonFor(cause));
            }
        });
    }

    /** The other leg's own words, unless they would hide a failure. */
    private Reason reasonFor(Status cause) {
        int failure = cause.code() == INTERRUPTED ? INTERRUPTED : Refusal.UNAVAILABLE;
        return relayedReason != null && (cause.isSuccess() || !relayedReason.isSuccess())
                ? relayedReason
                : new Reason(cause.isSuccess() ? SC_OK : failure, cause.comment());
    }

    @Override
    public void undelivered(Loss loss) {
        if (!originator.hearsOfLosses()) {
            return;
        }
        if (relays && !loss.sender().equals(client())) {
            node.dispositions.tellThroughControllingFunction(loss, invitation.service(), invitation.group());
        } else {
            node.dispositions.tell(loss, invitation.service(), invitation.group());
        }
    }

    /** Whom a participating function serves. */
    private McdataId client() {
        return (role == Plan.Role.ORIGINATING
                        ? communication.originator()
                        : communication.recipients().get(0))
                .user();
    }

    @Override
    public void ended() {
        mailbox.post(() -> {
            LOG.info("{} has ended", communication);
            standaloneWait.cancel();
            roster.ifPresent(Roster::close);
            Stream.concat(Stream.of(communication.originator()), recipients.keySet().stream())
                    .forEach(leg -> node.listening.forgetSession(leg.user(), communication.id()));
            ApplicationSessions.letExpire(session);
        });
    }
}
