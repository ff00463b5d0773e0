package org.mcxplane.client.sip;

import gov.nist.core.CommonLoggerLog4j;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Lowers JAIN-SIP's log to DEBUG. It logs every message as information and its defaults as warnings, and the failures
 * that matter reach the application through the client.
 */
public final class StackLog extends CommonLoggerLog4j {
    private static final Logger LOG = LoggerFactory.getLogger(StackLog.class);

    public StackLog() {
        super(org.apache.log4j.Logger.getLogger(StackLog.class));
    }

    @Override
    public boolean isLoggingEnabled(int level) {
        return level <= TRACE_INFO && LOG.isDebugEnabled();
    }

    @Override
    public void logInfo(String message) {
        LOG.debug(message);
    }

    @Override
    public void logWarning(String message) {
        LOG.debug(message);
    }

    @Override
    public void logError(String message) {
        LOG.debug(message);
    }

    @Override
    public void logError(String message, Exception cause) {
        LOG.debug(message, cause);
    }

    @Override
    public void logException(Throwable cause) {
        LOG.debug("JAIN-SIP failed", cause);
    }
}
