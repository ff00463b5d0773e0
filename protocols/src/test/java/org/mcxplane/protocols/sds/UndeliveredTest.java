package org.mcxplane.protocols.sds;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.mcxplane.protocols.mcdata.McdataId;
import org.mcxplane.protocols.msrp.Status;

class UndeliveredTest {
    private static final McdataId BOB = new McdataId("sip:bob@mcx.example");

    @Test
    void namesTheRecipientAndKeepsACodeThatIsAboutTheMessage() {
        Status status = Undelivered.status(BOB, new Status(413, "disk <full>: sorry"));

        assertThat(status).hasToString("413 undelivered to <sip:bob@mcx.example>: disk <full>: sorry");
        assertThat(Undelivered.parse(status)).contains(new Undelivered(BOB, "disk <full>: sorry"));
    }

    @Test
    void neverTellsTheSenderThatItsOwnSessionIsGone() {
        assertThat(Undelivered.status(BOB, new Status(481, "")))
                .hasToString("408 undelivered to <sip:bob@mcx.example>: MSRP status 481");
    }

    @Test
    void findsNoRecipientInOtherComments() {
        assertThat(Undelivered.parse(new Status(408, "undelivered to <nobody>: x")))
                .isEmpty();
    }
}
