package org.mcxplane.sip.communication;

import static javax.servlet.sip.SipServletResponse.SC_OK;
import static javax.servlet.sip.SipServletResponse.SC_SERVER_INTERNAL_ERROR;

import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.servlet.sip.SipApplicationSession;
import javax.servlet.sip.SipServletRequest;
import org.jspecify.annotations.Nullable;
import org.mcxplane.media.cluster.Binding;
import org.mcxplane.media.cluster.CommunicationRecord;
import org.mcxplane.media.distribution.Communication;
import org.mcxplane.media.distribution.CommunicationEvents;
import org.mcxplane.media.distribution.Leg;
import org.mcxplane.media.distribution.Loss;
import org.mcxplane.media.distribution.Plan;
import org.mcxplane.media.settings.Catalogue;
import org.mcxplane.protocols.mcdata.Service;
import org.mcxplane.protocols.msrp.Status;
import org.mcxplane.protocols.sdp.OfferAnswer;
import org.mcxplane.protocols.sdp.Setup;
import org.mcxplane.protocols.text.Printable;
import org.mcxplane.sip.dialog.DialogContext;
import org.mcxplane.sip.dialog.DialogHeaders;
import org.mcxplane.sip.dialog.Mailbox;
import org.mcxplane.sip.dialog.Reason;
import org.mcxplane.sip.message.Bodies;
import org.mcxplane.sip.message.Identities;
import org.mcxplane.sip.message.Refusal;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Joins the legs of one communication (TS 24.282 9.2.3.4, 9.2.4.4, 10.2.5.4): invites every recipient, and answers the
 * originator by what they say. From then on the media plane says when each leg ends.
 */
final class ControllingFunction implements CommunicationEvents, TerminatingLeg.Owner {
    private static final Logger LOG = LoggerFactory.getLogger(ControllingFunction.class);

    /** The refusals that mean something to the originator. Others, such as a challenge, concern only their own leg. */
    private static final Set<Integer> PASSED_BACK = Set.of(403, 404, 408, 410, 480, 486, 488, 600, 603, 604, 606);

    /** Long enough for the last transactions to end (RFC 3261 17.1.1.2). */
    private static final int SESSION_MINUTES_AFTER_END = 1;

    private final Communications node;
    private final Invitation invitation;
    private final Plan plan;
    private final SipServletRequest request;
    private final SipApplicationSession applicationSession;
    private final String inviter;
    private final Mailbox mailbox;
    private final Mailbox.Timer standaloneWait;
    private final Communication communication;
    private final Map<Leg, TerminatingLeg> recipients = new LinkedHashMap<>();
    private final List<Refusal> refusals = new ArrayList<>();
    private @Nullable OriginatingLeg originator;
    private boolean failed;

    ControllingFunction(Communications node, Invitation invitation, SipServletRequest request) throws Refusal {
        this.node = node;
        this.invitation = invitation;
        this.request = request;
        plan = invitation.plan();
        inviter = Identities.ofSender(request).get(0).uri();
        applicationSession = request.getApplicationSession();
        mailbox = new Mailbox(node.clock, this::fail);
        standaloneWait = mailbox.newTimer();
        communication = node.distribution.open(plan, this);
    }

    void start() {
        mailbox.post(this::invite);
    }

    private void invite() {
        applicationSession.setInvalidateWhenReady(false);
        applicationSession.setExpires(0);
        DialogContext context = new DialogContext(
                mailbox, new DialogHeaders(communication.id().toString(), plan.service()), node.timers);
        try {
            Leg leg = communication.originator();
            OfferAnswer media =
                    OfferAnswer.answering(plan.service(), node.peers.local(leg), Setup.PASSIVE, invitation.offer());
            originator = new OriginatingLeg(node, context, request, leg, media, this::cancelled);
        } catch (Refusal refusal) {
            refusal.send(request);
            communication.release(refusal.getMessage());
            return;
        }
        record();
        communication.recipients().forEach(leg -> recipients.put(leg, new TerminatingLeg(node, context, leg, this)));
        if (plan.service() == Service.STANDALONE_SDS) {
            standaloneWait.set(node.settings.get(Catalogue.SIP_STANDALONE_WAIT), this::accepted);
        }
        recipients.values().forEach(TerminatingLeg::start);
    }

    private void record() {
        LOG.info(
                "{}: {} from {} to {}, Call-ID {}",
                communication,
                invitation.type().text(),
                plan.originator().user(),
                invitation.target(),
                Printable.line(request.getCallId()));
        node.records.add(new CommunicationRecord(
                communication.id().toString(),
                invitation.type(),
                plan.originator().user(),
                invitation.target(),
                plan.recipients().stream().map(Plan.Party::user).toList(),
                Instant.now()));
    }

    @Override
    public OfferAnswer offer(Leg leg) {
        return OfferAnswer.offering(
                plan.service(),
                node.peers.local(leg),
                Setup.ACTPASS,
                invitation.offer().file().filter(any -> plan.file().isPresent()),
                invitation.offer().keyManagement());
    }

    @Override
    public SipServletRequest invite(Leg leg, Binding client, String sdp) throws IOException {
        SipServletRequest invite = node.requests.create(applicationSession, "INVITE", plan.service(), client);
        invite.setHeader("Referred-By", '<' + inviter + '>');
        Bodies.write(invite, invitation.bodiesFor(leg.user(), sdp));
        return invite;
    }

    @Override
    public void accepted() {
        standaloneWait.cancel();
        if (originator != null && originator.isPending()) {
            originator.accept();
        }
    }

    @Override
    public void refused(Leg leg, Refusal refusal) {
        LOG.info(
                "{}: {} is not reached: {} {}",
                communication,
                leg.user(),
                refusal.status(),
                Printable.line(refusal.getMessage()));
        refusals.add(refusal);
        if (refusals.size() == recipients.size() && originator != null && originator.isPending()) {
            standaloneWait.cancel();
            Refusal best = Refusal.mostTelling(refusals);
            originator.refuse(
                    PASSED_BACK.contains(best.status())
                            ? best
                            : new Refusal(
                                    Refusal.UNAVAILABLE,
                                    "the recipient's INVITE ended with " + best.status() + ' ' + best.getMessage()));
        }
    }

    private void cancelled() {
        standaloneWait.cancel();
        String cause = "the sender cancelled";
        LOG.info("{}: {}", communication, cause);
        communication.release(cause);
    }

    /** A fault of our own ends the communication, so that its senders are told and nothing is left behind. */
    private void fail(Exception fault) {
        LOG.error("{}: a signalling step failed", communication, fault);
        if (!failed) {
            failed = true;
            String cause = "an internal error of the server";
            if (originator == null) {
                mailbox.post(() -> new Refusal(SC_SERVER_INTERNAL_ERROR, cause).send(request));
            }
            communication.release(cause);
        }
    }

    @Override
    public void release(Leg leg, Status cause) {
        Reason reason = new Reason(cause.isSuccess() ? SC_OK : Refusal.UNAVAILABLE, cause.comment());
        mailbox.post(() -> {
            TerminatingLeg recipient = recipients.get(leg);
            if (recipient != null) {
                recipient.release(reason);
            } else if (originator != null && leg == communication.originator()) {
                originator.release(reason);
            }
        });
    }

    @Override
    public void undelivered(Loss loss) {
        node.dispositions.tell(loss, plan.service(), plan.group());
    }

    @Override
    public void ended() {
        mailbox.post(() -> {
            LOG.debug("{} has ended", communication);
            standaloneWait.cancel();
            node.records.remove(communication.id().toString());
            try {
                applicationSession.setExpires(SESSION_MINUTES_AFTER_END);
                applicationSession.setInvalidateWhenReady(true);
            } catch (IllegalStateException e) {
                LOG.debug("{}: the container has ended its session already", communication);
            }
        });
    }
}
