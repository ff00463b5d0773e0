package org.mcxplane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the client's commands do without a server. */
class ClientCommandsTest {
    private static final String IDS = "006553f100 00112233445566778899aabbccddeeff f0e0d0c0b0a090807060504030201000";

    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    private int mcx(String... args) {
        return Mcx.run(new PrintWriter(out), new PrintWriter(err), args);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "0301780003014869",
                " 03 01 78 00\r\n03\u00a001 48 69\n",
                "03:01:78:00:03:01:48:69",
                "03-01-78-00-03-01-48-69",
                "0X0301780003014869",
                "{0x3, 0x1, 0x78, 0x0, 0x3, 0x1, 0x48, 0x69};",
                "\"\\x03\\x01\\x78\\x00\\x03\\x01\\x48\\x69\"",
                "00000000: 0301 7800 0301 4869                      ..x...Hi",
                "\t0x0000:  0301 7800 0301 4869                      ..x...Hi",
                "00000000  03 01 78 00 03 01 48 69                           |..x...Hi|\n00000008",
                "0000   03 01 78 00   ..x.\n0004   03 01 48 69   ..Hi"
            })
    void decodesHexInEachSpelling(String hex) {
        assertThat(mcx("decode", "mcdata", "--json", hex)).isZero();
        assertThat(out.toString().strip())
                .isEqualTo("{'message':'DATA PAYLOAD','size':2,'payloads':[{'type':'text','size':2,'text':'Hi'}]}"
                        .replace('\'', '"'));
    }

    @Test
    void decodesEveryFieldOfSignalling() {
        assertThat(mcx("decode", "mcdata", "01", IDS, "2201 83 e1 5100077369703a614062 530002 1b63"))
                .isZero();
        assertThat(out.toString().lines())
                .containsExactly(
                        "message: SDS SIGNALLING PAYLOAD",
                        "time: 2023-11-14T22:13:20Z",
                        "conversationId: 00112233-4455-6677-8899-aabbccddeeff",
                        "messageId: f0e0d0c0-b0a0-9080-7060-504030201000",
                        "applicationId: 1",
                        "sender: sip:a@b",
                        "applicationMetadata: \\u001bc",
                        "dispositionRequest: delivery-and-read");
    }

    @Test
    void decodesALocationAnAltitudeAndAStatusAsPeopleWriteThem() {
        assertThat(mcx("decode", "mcdata", "0303 78000705c00000200000 780003088005 780003060102"))
                .isZero();
        assertThat(out.toString()).contains("value: -45.00000,45.00000", "value: -5 m", "value: 258");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "decode mcdata 03017|1|odd number of hex digits",
                "decode mcdata 03 zz|1|\"zz\" is not hex",
                "decode mcdata 0301780009|1|cut short",
                "decode|2|subcommand",
                "send -t bob hi|2|--user",
                "send -u alice hi|2|--to USER or --group GROUP",
                "send -u alice -t bob -g fire hi|2|not both",
                "send -u alice -t b<b hi|2|is not a name",
                "send -u alice -t bob --server h:x hi|2|--server",
                "send -u alice -t bob --port-offset 65000 hi|2|port is 70060",
                "send -u alice -t bob --application 256 hi|2|0 to 255",
                "send -u alice -t bob --location 52,5,13,4|2|--location",
                "send -u alice -t bob --location 91,0|1|latitude of -90 to 90",
                "send -u alice -t bob --reply-to 1-2-3-4-5 hi|2|is not an ID",
                "send -u alice -t bob --timeout soon hi|2|is not a time",
                "send -u alice -t bob --data no-such-file|1|no such file",
                "send-file -u alice -t bob no-such-file|1|no such file",
                "listen -u bob --count 0|2|1 or more",
                "listen -u bob --downloads pom.xml|1|not a folder"
            })
    void namesWrongInputInOneLine(String command, int status, String cause) {
        assertThat(mcx(command.split(" "))).isEqualTo(status);
        assertThat(err.toString()).hasLineCount(1).contains(cause);
        assertThat(out.toString()).isEmpty();
    }
}
