package org.mcxplane.client.sip;

import java.text.ParseException;
import java.util.function.Consumer;
import javax.sip.InvalidArgumentException;
import javax.sip.SipException;
import javax.sip.message.Response;

/**
 * What to do with the outcome of one request.
 *
 * @param responded called with every response, provisional ones too
 * @param failed called if the request cannot be sent, gets no final response, or its response cannot be acted on
 */
record Exchange(Responded responded, Consumer<SipFailure> failed) {
    interface Responded {
        void with(Response response) throws SipException, ParseException, InvalidArgumentException;
    }

    /** For a request that either succeeds or fails. */
    static Exchange of(Runnable succeeded, Consumer<SipFailure> failed) {
        return new Exchange(
                response -> {
                    if (Messages.isSuccess(response)) {
                        succeeded.run();
                    } else if (response.getStatusCode() >= Response.OK) {
                        failed.accept(SipFailure.of(response));
                    }
                },
                failed);
    }
}
