package org.mcxplane.media.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mcxplane.protocols.mcdata.McdataId;

class RouteTableTest {
    private static RouteTable table(String text) {
        return Settings.of(Map.of("mcx.routes.controlling", text), Map.of()).get(Catalogue.ROUTES_CONTROLLING);
    }

    @Test
    void prefersTheIdToItsDomainAndTheDomainToTheDefault() {
        RouteTable table = table("*=sip:any@mcx.example, North.Example = sip:[::1]:5070;transport=tcp,"
                + " sip:fire@north.example=sips:fire@192.0.2.1, sip:rail@NORTH.example=local");

        assertThat(table.find(new McdataId("sip:fire@north.example"))).contains("sips:fire@192.0.2.1");
        assertThat(table.find(new McdataId("sip:rail@north.example"))).isEmpty();
        assertThat(table.find(new McdataId("sip:bob@north.example"))).contains("sip:[::1]:5070;transport=tcp");
        assertThat(table.find(new McdataId("sip:bob@south.example"))).contains("sip:any@mcx.example");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "sip:cf@mcx.example", "*=cf.example", "*=local,", "*=local,*=sip:cf@a", "a b=local"})
    void refusesAWrongTableByName(String text) {
        assertThatThrownBy(() -> table(text)).hasMessageContainingAll("routes.controlling", "WHO=WHERE");
    }

    @Test
    void refusesASingleRoleWithoutPeers() {
        assertThatThrownBy(() -> Settings.of(Map.of("mcx.node.role", "controlling"), Map.of()))
                .hasMessageContaining("node.peers");
    }
}
