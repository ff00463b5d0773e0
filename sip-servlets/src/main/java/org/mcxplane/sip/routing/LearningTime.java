package org.mcxplane.sip.routing;

import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.mcxplane.media.settings.Catalogue;
import org.mcxplane.media.settings.Settings;
import org.mcxplane.sip.message.Refusal;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The time after a start in which participating functions are still noticing it, and publishing their affiliations
 * again. A group's message would pass some members by then, and nobody would know.
 */
public final class LearningTime {
    private static final Logger LOG = LoggerFactory.getLogger(LearningTime.class);

    /** One for each function to notice, and one to publish. */
    private static final int CHECK_INTERVALS = 2;

    private volatile boolean over;

    @SuppressWarnings("FutureReturnValueIgnored") // The step cannot fail, and ends with the clock.
    public LearningTime(Settings settings, ScheduledExecutorService clock) {
        over = settings.get(Catalogue.NODE_PEERS).isEmpty()
                || !settings.get(Catalogue.NODE_ROLE).controls();
        if (!over) {
            long millis = settings.get(Catalogue.ROUTES_CHECK_INTERVAL).toMillis() * CHECK_INTERVALS;
            clock.schedule(this::end, millis, TimeUnit.MILLISECONDS);
        }
    }

    private void end() {
        over = true;
        LOG.info("Groups with members on other nodes are served from now on");
    }

    public void requireOver() throws Refusal {
        if (!over) {
            throw new Refusal(
                    Refusal.UNAVAILABLE,
                    "the controlling function has just started, and is learning who is affiliated");
        }
    }
}
