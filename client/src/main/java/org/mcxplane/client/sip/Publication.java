package org.mcxplane.client.sip;

import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import javax.sip.message.Request;
import javax.sip.message.Response;
import org.jspecify.annotations.Nullable;
import org.mcxplane.protocols.sip.MimeBody;
import org.mcxplane.protocols.sip.Multipart;

/** What we have published for one event (RFC 3903 4). It has no end, but a server that restarts forgets it. */
final class Publication {
    /** Makes the body parts, anew each time that they are sent. */
    interface State {
        List<MimeBody> parts() throws IOException;
    }

    private static final long FOREVER = 4_294_967_295L;
    private static final int UNKNOWN_TAG = 412;

    private final Stack stack;
    private final Identity identity;
    private final String event;
    private @Nullable State state;
    private @Nullable String tag;

    Publication(Stack stack, Identity identity, String event) {
        this.stack = stack;
        this.identity = identity;
        this.event = event;
    }

    boolean exists() {
        return state != null;
    }

    void publish(State newState, Runnable done, Consumer<SipFailure> failed) {
        try {
            Runnable accepted = () -> {
                state = newState;
                done.run();
            };
            send(FOREVER, newState.parts(), accepted, failed);
        } catch (IOException e) {
            failed.accept(SipFailure.of(String.valueOf(e.getMessage())));
        }
    }

    /** Asks whether the server still has it, and publishes it anew if not. */
    void refresh(Runnable done, Consumer<SipFailure> failed) {
        State known = state;
        if (known == null) {
            done.run();
            return;
        }
        send(FOREVER, List.of(), done, failure -> {
            if (failure.status() != UNKNOWN_TAG) {
                failed.accept(failure);
            } else if (state == known) {
                publish(known, done, failed);
            } else {
                done.run();
            }
        });
    }

    void remove(Runnable done) {
        if (state == null) {
            done.run();
        } else {
            state = null;
            send(0, List.of(), done, failure -> done.run());
        }
    }

    private void send(long seconds, List<MimeBody> parts, Runnable done, Consumer<SipFailure> failed) {
        Exchange.Responded responded = response -> {
            if (Messages.isSuccess(response)) {
                tag = Messages.value(response, "SIP-ETag");
                SipFailure.ofIgnoredCsk(response).ifPresentOrElse(failed, done);
            } else if (response.getStatusCode() >= Response.OK) {
                failed.accept(SipFailure.of(response));
            }
        };
        stack.transactions.sendToAny(
                () -> {
                    Request request = identity.aboutEvent(Request.PUBLISH, event, new Identity.Series());
                    Messages.setExpires(request, seconds);
                    if (!parts.isEmpty()) {
                        Messages.setBody(request, Multipart.join(parts));
                    } else if (tag != null) {
                        Messages.add(request, "SIP-If-Match", tag);
                    }
                    return request;
                },
                new Exchange(responded, failed));
    }
}
