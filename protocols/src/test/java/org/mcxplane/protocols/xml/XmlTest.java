package org.mcxplane.protocols.xml;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.Charset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class XmlTest {
    private static XmlElement read(String text) {
        return Xml.read(text.getBytes(UTF_8));
    }

    @ParameterizedTest
    @CsvSource({
        "UTF-8,UTF-8,false",
        "UTF-8,UTF-8,true",
        "UTF-8,UTF-16,false",
        "UTF-8,ISO-8859-1,true",
        "UTF-16LE,UTF-8,true",
        "UTF-16LE,UTF-16,false",
        "UTF-16BE,UTF-16,true",
        "UTF-16BE,UTF-8,false",
        "UTF-32LE,UTF-8,true",
        "UTF-32BE,UTF-32,true",
        "windows-1252,windows-1252,false"
    })
    void readsTheEncodingThatTheOctetsMark(String actual, String declared, boolean bom) {
        String text = (bom ? "\ufeff" : "") + "<?xml version='1.0' encoding='" + declared + "'?>\r\n<a> Zoë € </a>";
        assertThat(Xml.read(text.getBytes(Charset.forName(actual))).text()).isEqualTo("Zoë €");
    }

    @Test
    void namesTheLineOfAnUnmarkedCodePage() {
        assertThatThrownBy(() -> Xml.read("<a>\n\nZoë</a>".getBytes(ISO_8859_1)))
                .hasMessageStartingWith("line 3: the text is not UTF-8");
    }

    @Test
    void findsElementsByNamespaceWhateverTheirPrefix() {
        XmlElement root = read("<x:a xmlns:x='urn:one'><b xmlns='urn:one'><c id=' 7 '/></b><b><c/></b></x:a>");
        assertThat(root.require("urn:one", "b", "c").attribute("id")).contains("7");
    }

    @Test
    void countsBlankLinesBeforeTheDeclaration() {
        XmlElement root = read("\r\n\r\n<?xml version='1.0'?>\n<a>\n<b>yes</b></a>");
        assertThatThrownBy(() -> root.require("", "b").isTrue())
                .hasMessage("line 5: <b> holds \"yes\": expected true or false");
    }

    @Test
    void refusesARepeatedElementWhereOneIsMeant() {
        assertThatThrownBy(() -> read("<a><b/>\n<b/></a>").find("", "b"))
                .hasMessage("line 2: <b> may appear once, and is already on line 1");
    }

    @Test
    void refusesADoctypeAndAnUndeclaredPrefixWhateverWasReadBefore() {
        read("<?xml version='1.1'?><p:a xmlns:p='urn:p'/>");
        assertThatThrownBy(() -> read("<p:a/>")).isInstanceOf(XmlException.class);
        read("<a/>");
        assertThatThrownBy(() -> read("<!DOCTYPE a [<!ENTITY e 'x'>]><a>&e;</a>"))
                .hasMessage("line 1: a DOCTYPE is not allowed");
    }

    @Test
    void refusesWhatIsEmptyBrokenTooDeepOrTooLarge() {
        assertThatThrownBy(() -> read("")).isInstanceOf(XmlException.class);
        assertThatThrownBy(() -> read("<a>\n<b></a>")).hasMessageStartingWith("line 2: ");
        assertThatThrownBy(() -> read("<a>".repeat(65))).hasMessageContaining("more than 64 deep");
        assertThatThrownBy(() -> Xml.read(new byte[Xml.MAX_OCTETS + 1])).hasMessageContaining("over the limit");
    }

    @Test
    void escapedTextStaysText() {
        String text = "a<b>&\"'\r\n\t]]>😀z";
        XmlElement root = read("<a v='" + Xml.escape(text) + "'>" + Xml.escape(text) + "</a>");
        assertThat(root.text()).isEqualTo(text);
        assertThat(root.attribute("v")).contains(text);
        assertThatThrownBy(() -> Xml.escape("\0")).hasMessageContaining("U+0000");
    }
}
