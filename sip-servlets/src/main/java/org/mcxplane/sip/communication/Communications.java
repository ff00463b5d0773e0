package org.mcxplane.sip.communication;

import static javax.servlet.sip.SipServletResponse.SC_FORBIDDEN;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.function.UnaryOperator;
import javax.servlet.sip.SipServletRequest;
import org.mcxplane.media.bearer.Bearers;
import org.mcxplane.media.distribution.Distribution;
import org.mcxplane.media.distribution.LegProtection;
import org.mcxplane.media.distribution.Plan;
import org.mcxplane.media.listening.Listening;
import org.mcxplane.media.node.MediaPlane;
import org.mcxplane.media.settings.Catalogue;
import org.mcxplane.media.settings.Settings;
import org.mcxplane.media.threads.Threads;
import org.mcxplane.protocols.documents.Group;
import org.mcxplane.protocols.documents.Permission;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.mcdata.McdataInfo;
import org.mcxplane.protocols.msrp.Remote;
import org.mcxplane.protocols.sdp.TunnelDescription;
import org.mcxplane.protocols.sip.McdataBodies;
import org.mcxplane.protocols.subchannel.McService;
import org.mcxplane.sip.dialog.TimerPolicy;
import org.mcxplane.sip.disposition.Dispositions;
import org.mcxplane.sip.message.Bodies;
import org.mcxplane.sip.message.ClientRequests;
import org.mcxplane.sip.message.Refusal;
import org.mcxplane.sip.message.Users;
import org.mcxplane.sip.protection.Links;
import org.mcxplane.sip.routing.AffiliationExchange;
import org.mcxplane.sip.routing.LearningTime;
import org.mcxplane.sip.routing.Routes;

/** Starts a communication for each initial INVITE, and holds what they all share. Thread-safe. */
public final class Communications implements AutoCloseable {
    /** More than one, since a step may wait for a name to be looked up. */
    private static final int TIMER_THREADS = 4;

    final Settings settings;
    final Distribution distribution;
    final Listening listening;
    final Users users;
    final ClientRequests requests;
    final Dispositions dispositions;
    final SessionQuota quota;
    final MediaPeers peers;
    final Authorisation authorisation;
    final PreEstablishment preEstablishment;
    final Rosters rosters;
    final Links links;
    final NewWork newWork;
    final Callees callees = new Callees(this);
    final ScheduledThreadPoolExecutor clock =
            new ScheduledThreadPoolExecutor(TIMER_THREADS, Threads.named("mcx-sip-timer"));

    volatile UnaryOperator<TerminatingLeg> fileLegs = UnaryOperator.identity();

    private final Bearers bearers;
    private final Routes routes;
    private final TunnelCalls tunnels;
    private final AffiliationExchange exchange;

    public Communications(MediaPlane plane, Users users, ClientRequests requests, Dispositions dispositions) {
        this.users = users;
        this.requests = requests;
        this.dispositions = dispositions;
        settings = plane.settings();
        distribution = plane.distribution();
        listening = plane.listening();
        bearers = plane.bearers();
        quota = new SessionQuota(() -> settings.get(Catalogue.SIP_MAX_SESSIONS_PER_USER));
        peers = new MediaPeers(plane);
        newWork = new NewWork(plane, users);
        routes = new Routes(settings);
        preEstablishment = new PreEstablishment(this, users.bindings());
        exchange = new AffiliationExchange(plane, requests, clock);
        authorisation = new Authorisation(
                plane.directory(),
                plane.cluster().affiliations(),
                users,
                routes,
                exchange,
                new LearningTime(settings, plane.cluster(), clock));
        rosters = new Rosters(plane);
        tunnels = new TunnelCalls(plane, this);
        links = new Links(plane);
        clock.setRemoveOnCancelPolicy(true);
        plane.drain().atEnd(preEstablishment::close);
    }

    public TimerPolicy timers() {
        return new TimerPolicy(
                settings.get(Catalogue.SIP_SESSION_EXPIRES), settings.get(Catalogue.SIP_MIN_SESSION_EXPIRES));
    }

    Plan.Quota limits() {
        return new Plan.Quota(
                settings.get(Catalogue.COMMUNICATION_MAX_TIME),
                settings.get(Catalogue.COMMUNICATION_MAX_VOLUME)
                        .map(OptionalLong::of)
                        .orElse(OptionalLong.empty()));
    }

    public NewWork newWork() {
        return newWork;
    }

    boolean hasDataBearer() {
        return bearers.active().stream().anyMatch(bearer -> bearer.services().contains(McService.MCDATA));
    }

    public void invite(SipServletRequest request) throws Refusal {
        newWork.requireRoom(request);
        if (routes.isFromNode(request)) {
            routes.refuseLoop(request, users);
            start(request, fromFunction(request), Remote.Kind.NODE);
            return;
        }
        McdataId sender = client(request);
        McdataBodies bodies = Bodies.read(request);
        if (bodies.info().filter(McdataInfo::preEstablished).isPresent()) {
            preEstablishment.setUp(request, sender, bodies);
        } else {
            Invitation invitation =
                    new InitialRequest(request, opened(request, bodies, sender), peers).originating(sender);
            start(request, authorisation.fromClient(invitation), Remote.Kind.CLIENT);
        }
    }

    /** Has the leg to each of our own users wrapped, where a caller sends a file. */
    public void wrapFileLegs(UnaryOperator<TerminatingLeg> wrapper) {
        fileLegs = wrapper;
    }

    /** Starts a communication that was authorised earlier, from this node to its callee alone. */
    public void startToOwnUser(Invitation invitation, OriginatingLeg originator) {
        Permission any = Permission.unrestricted();
        Audience.Recipient callee = new Audience.Recipient(invitation.callee().orElseThrow(), any, Optional.empty());
        Audience audience = new Audience(Plan.Role.CONTROLLING, invitation, any, List.of(callee));
        Junction.start(this, audience, originator, Optional.empty());
    }

    public void refer(SipServletRequest request) throws Refusal, IOException {
        preEstablishment.refer(request, client(request));
    }

    private void start(SipServletRequest invite, Audience audience, Remote.Kind kind) throws Refusal {
        if (audience.invitation().media() instanceof TunnelDescription offer) {
            tunnels.start(invite, kind, audience, offer);
            return;
        }
        CallerDialog caller =
                new CallerDialog(this, invite, audience.invitation().offer(), kind);
        Junction.start(this, audience, caller, Optional.of(invite));
    }

    private McdataId client(SipServletRequest request) throws Refusal {
        routes.requireParticipating();
        // No function passes a function's INVITE on to its own kind, so with this no INVITE can loop.
        if (InitialRequest.isFromFocus(request)) {
            throw new Refusal(SC_FORBIDDEN, "only a peer node may call as a function");
        }
        return users.senderOf(request);
    }

    private Audience fromFunction(SipServletRequest request) throws Refusal {
        InitialRequest asked = new InitialRequest(request, opened(request, Bodies.read(request)), peers);
        return asked.isTerminating()
                ? authorisation.fromControllingFunction(asked.terminating())
                : authorisation.fromParticipatingFunction(asked.originating(asked.callingUser()));
    }

    private McdataBodies opened(SipServletRequest ofClient, McdataBodies bodies, McdataId sender) throws Refusal {
        return bodies.signalling().isEmpty()
                ? bodies
                : opened(ofClient, bodies, links.of(ofClient, sender, Group.Protection.NONE));
    }

    private McdataBodies opened(SipServletRequest ofNode, McdataBodies bodies) throws Refusal {
        return opened(ofNode, bodies, links.protection().ofNode(Group.Protection.NONE));
    }

    private McdataBodies opened(SipServletRequest invite, McdataBodies bodies, LegProtection link) throws Refusal {
        if (link.hop().isPresent()) {
            // After a 422 the same signalling comes again, and is no replay.
            timers().check(invite);
        }
        return Links.open(bodies, link);
    }

    public AffiliationExchange affiliationExchange() {
        return exchange;
    }

    /** For the timers of other signalling too. */
    public ScheduledExecutorService clock() {
        return clock;
    }

    /** Stops the timers. The media plane releases the communications. */
    @Override
    public void close() {
        preEstablishment.close();
        clock.shutdownNow();
    }
}
