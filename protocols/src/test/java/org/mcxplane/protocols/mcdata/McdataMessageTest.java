package org.mcxplane.protocols.mcdata;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The expected octets are laid out from the tables of TS 24.282 clause 15. */
class McdataMessageTest {
    private static final Instant TIME = Instant.ofEpochSecond(0x01_6553_F100L);
    private static final UUID CONVERSATION = UUID.fromString("00112233-4455-6677-8899-aabbccddeeff");
    private static final UUID MESSAGE = UUID.fromString("f0e0d0c0-b0a0-9080-7060-504030201000");
    private static final String IDS = "016553f100 00112233445566778899aabbccddeeff f0e0d0c0b0a090807060504030201000";
    private static final McdataId SENDER = new McdataId("sip:a@b");
    private static final String SENDER_IE = "51 0007 7369703a614062";

    private static byte[] hex(String text) {
        return HexFormat.of().parseHex(text.replace("IDS", IDS).replace(" ", ""));
    }

    @Test
    void writesEveryElementOfSdsSignallingInTheOrderOfTheTable() throws Exception {
        SdsSignalling message = SdsSignalling.of(TIME, CONVERSATION, MESSAGE)
                .withApplicationMetadata("m")
                .withSender(SENDER)
                .withUserLocation(Octets.of(hex("0102")))
                .withExtendedApplicationId(new ExtendedApplicationId("u:x", true))
                .withDispositionRequest(DispositionRequest.DELIVERY_AND_READ)
                .withApplicationId(200)
                .withInReplyTo(CONVERSATION);
        byte[] octets = hex("01 IDS 21 00112233445566778899aabbccddeeff 22c8 83 7d0004 02753a78 7e0002 0102" + SENDER_IE
                + "530001 6d");

        assertThat(message.encode()).isEqualTo(octets);
        SdsSignalling read = (SdsSignalling) McdataMessage.decode(octets);
        assertThat(read.time()).isEqualTo(TIME);
        assertThat(read.conversationId()).isEqualTo(CONVERSATION);
        assertThat(read.messageId()).isEqualTo(MESSAGE);
        assertThat(read.inReplyTo()).contains(CONVERSATION);
        assertThat(read.applicationId()).contains(200);
        assertThat(read.dispositionRequest()).contains(DispositionRequest.DELIVERY_AND_READ);
        assertThat(read.extendedApplicationId()).contains(new ExtendedApplicationId("u:x", true));
        assertThat(read.userLocation()).contains(Octets.of(hex("0102")));
        assertThat(read.sender()).contains(SENDER);
        assertThat(read.applicationMetadata()).contains("m");
    }

    @Test
    void readsElementsInAnyOrderAndIgnoresUnknownAndRepeatedOnes() throws Exception {
        SdsSignalling read =
                (SdsSignalling) McdataMessage.decode(hex("01 IDS e5 700002ffff" + SENDER_IE + "81 82 2207"));

        assertThat(read.sender()).contains(SENDER);
        assertThat(read.dispositionRequest()).contains(DispositionRequest.DELIVERY);
        assertThat(read.applicationId()).contains(7);
    }

    @Test
    void addingMandatoryDownloadKeepsEveryOtherElement() throws Exception {
        FdSignalling read = (FdSignalling) McdataMessage.decode(hex("02 IDS 91 79000166" + SENDER_IE + "700001ff"));

        assertThat(read.mandatoryDownload()).isFalse();
        assertThat(read.completionRequested()).isTrue();
        assertThat(read.metadata()).contains("f");
        assertThat(read.withMandatoryDownload().encode())
                .isEqualTo(hex("02 IDS 91 a1 79000166" + SENDER_IE + "700001ff"));
    }

    @Test
    void aNotificationRepeatsTheIdsAndTheApplicationButNotTheSender() {
        SdsSignalling sds = SdsSignalling.of(Instant.EPOCH, CONVERSATION, MESSAGE)
                .withApplicationId(1)
                .withSender(new McdataId("sip:other@b"));
        FdSignalling file =
                FdSignalling.of(Instant.EPOCH, CONVERSATION, MESSAGE).withCompletionRequested();

        assertThat(sds.notification(SdsNotification.Type.DELIVERED_AND_READ, TIME)
                        .withSender(SENDER)
                        .encode())
                .isEqualTo(hex("05 04 IDS 2201" + SENDER_IE));
        assertThat(file.notification(FdNotification.Type.REJECTED, TIME).encode())
                .isEqualTo(hex("06 02 IDS"));
    }

    @ParameterizedTest
    @CsvSource({"01,UNDELIVERED", "02,DELIVERED", "03,READ", "04,DELIVERED_AND_READ", "05,PREVENTED_BY_SYSTEM"})
    void codesEachSdsNotification(String code, SdsNotification.Type type) throws Exception {
        SdsNotification read = (SdsNotification) McdataMessage.decode(hex("05" + code + "IDS"));

        assertThat(read.type()).isEqualTo(type);
        assertThat(read.encode()).isEqualTo(hex("05" + code + "IDS"));
    }

    @ParameterizedTest
    @CsvSource({"01,ACCEPTED", "02,REJECTED", "03,COMPLETED", "04,DEFERRED"})
    void codesEachFdNotification(String code, FdNotification.Type type) throws Exception {
        FdNotification read = (FdNotification) McdataMessage.decode(hex("06" + code + "IDS"));

        assertThat(read.type()).isEqualTo(type);
        assertThat(read.encode()).isEqualTo(hex("06" + code + "IDS"));
    }

    @ParameterizedTest
    @CsvSource({
        "01,TEXT", "02,BINARY", "03,HYPERLINKS", "04,FILE_URL", "05,LOCATION",
        "06,ENHANCED_STATUS", "07,INTERWORKING", "08,LOCATION_ALTITUDE", "09,LOCATION_TIMESTAMP", "0a,CODED_TEXT"
    })
    void thePayloadLengthCountsTheContentType(String code, Payload.Type type) throws Exception {
        DataPayload message = DataPayload.of(List.of(Payload.of(type, hex("4869"))));

        assertThat(message.encode()).isEqualTo(hex("03 01 78 0003" + code + "4869"));
        assertThat(McdataMessage.decode(message.encode())).isEqualTo(message);
        assertThat(message.size()).isEqualTo(2);
    }

    @Test
    void longTextIsCutBetweenCharactersAndComesBackWhole() throws Exception {
        String text = "a" + "\uD83D\uDE92".repeat(40_000);
        DataPayload message = DataPayload.of(Payload.split(Payload.Type.TEXT, text.getBytes(UTF_8)));

        assertThat(message.payloads())
                .extracting(piece -> piece.data().length())
                .containsExactly(65_533, 65_532, 28_936);
        assertThat(((DataPayload) McdataMessage.decode(message.encode())).text())
                .isEqualTo(text);
    }

    @Test
    void textThatAPeerCutInsideACharacterComesBackWhole() throws Exception {
        assertThat(((DataPayload) McdataMessage.decode(hex("03 02 78000201c3 78000201a9"))).text())
                .isEqualTo("é");
    }

    @Test
    void readsCodedTextInItsCharacterSet() {
        assertThat(Payload.of(Payload.Type.CODED_TEXT, hex("0004 e9")).text()).contains("é");
        assertThat(Payload.of(Payload.Type.CODED_TEXT, hex("ffff e9")).text()).isEmpty();
    }

    @Test
    void codesALocationInTheSouthAndWest() {
        assertThat(new Location(-45, -90).toPayload().data()).hasToString("c00000c00000");
        assertThat(new Location(90, 45).toPayload().data()).hasToString("7fffff200000");
        Location read =
                Location.in(new Location(-33.8568, 151.2153).toPayload()).orElseThrow();
        assertThat(read.latitude()).isCloseTo(-33.8568, within(0.00002));
        assertThat(read.longitude()).isCloseTo(151.2153, within(0.00003));
    }

    @Test
    void passesAProtectedMessageOnUnopened() throws Exception {
        ProtectedMessage read = (ProtectedMessage) McdataMessage.decode(hex("43 ff 00"));

        assertThat(read.messageType()).isEqualTo(3);
        assertThat(read.isProtected()).isTrue();
        assertThat(read.isAuthenticated()).isFalse();
        assertThat(read.encode()).isEqualTo(hex("43ff00"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "''|cut short in the message type",
                "04|message type 4",
                "01 016553f100 0011|cut short in the Conversation ID, at octet 7",
                "01 IDS 84|SDS disposition request type has the reserved value 4",
                "01 IDS 51 0005 41|cut short in the information element 0x51",
                "02 IDS a2|mandatory download has the reserved value 2",
                "05 00 IDS|SDS notification type has the reserved value 0",
                "06 05 IDS|FD notification type has the reserved value 5",
                "03 00|number of payloads is 0",
                "03 02 7800020141|number of payloads is 2, but the message holds 1",
                "03 01 780000|length 0",
                "03 01 7800020b41|payload content type has the reserved value 11"
            })
    void namesWhatIsWrong(String octets, String cause) {
        assertThatThrownBy(() -> McdataMessage.decode(hex(octets)))
                .isInstanceOf(MalformedMessageException.class)
                .hasMessageContaining(cause);
    }
}
