package org.mcxplane.sip.communication;

import java.util.concurrent.ScheduledThreadPoolExecutor;
import javax.servlet.sip.SipServletRequest;
import org.mcxplane.media.cluster.CommunicationRecords;
import org.mcxplane.media.distribution.Distribution;
import org.mcxplane.media.node.MediaPlane;
import org.mcxplane.media.settings.Catalogue;
import org.mcxplane.media.settings.Settings;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.sip.dialog.TimerPolicy;
import org.mcxplane.sip.disposition.Dispositions;
import org.mcxplane.sip.message.Bodies;
import org.mcxplane.sip.message.ClientRequests;
import org.mcxplane.sip.message.Headers;
import org.mcxplane.sip.message.Refusal;
import org.mcxplane.sip.message.Users;

/** Starts a communication for each initial INVITE, and holds what they all share. Thread-safe. */
public final class Communications implements AutoCloseable {
    /** More than one, since a step may wait for a name to be looked up. */
    private static final int TIMER_THREADS = 4;

    final Settings settings;
    final Distribution distribution;
    final CommunicationRecords records;
    final Users users;
    final ClientRequests requests;
    final Dispositions dispositions;
    final SessionQuota quota;
    final MediaPeers peers;
    final TimerPolicy timers;
    final ScheduledThreadPoolExecutor clock =
            new ScheduledThreadPoolExecutor(TIMER_THREADS, Communications::timerThread);

    private final Authorisation authorisation;

    public Communications(MediaPlane plane, Users users, ClientRequests requests, Dispositions dispositions) {
        this.users = users;
        this.requests = requests;
        this.dispositions = dispositions;
        settings = plane.settings();
        distribution = plane.distribution();
        records = plane.cluster().communications();
        quota = new SessionQuota(settings.get(Catalogue.SIP_MAX_SESSIONS_PER_USER));
        peers = new MediaPeers(plane);
        timers = new TimerPolicy(
                settings.get(Catalogue.SIP_SESSION_EXPIRES), settings.get(Catalogue.SIP_MIN_SESSION_EXPIRES));
        authorisation = new Authorisation(plane.directory(), plane.cluster().affiliations(), plane.msrp());
        clock.setRemoveOnCancelPolicy(true);
    }

    private static Thread timerThread(Runnable work) {
        Thread thread = new Thread(work, "mcx-sip-timer");
        thread.setDaemon(true);
        return thread;
    }

    public void invite(SipServletRequest request) throws Refusal {
        McdataId sender = users.senderOf(request);
        Invitation invitation =
                authorisation.authorise(sender, Headers.all(request, "Accept-Contact"), Bodies.read(request));
        new ControllingFunction(this, invitation, request).start();
    }

    /** Stops the timers. The media plane releases the communications. */
    @Override
    public void close() {
        clock.shutdownNow();
    }
}
