package org.mcxplane.protocols.documents;

import org.mcxplane.protocols.xml.XmlElement;

/** The service configuration as TS 24.484 10.4.2 writes it. */
final class ServiceConfigurationDocument {
    static final String NAMESPACE = "urn:3gpp:ns:mcdataServiceConfig:1.0";
    static final String ROOT = "service-configuration-info";

    private static final Elements CONFIGURATION = new Elements(NAMESPACE);

    private ServiceConfigurationDocument() {}

    static ServiceConfiguration read(XmlElement root) {
        return CONFIGURATION
                .find(root.require(NAMESPACE, "service-configuration-params"), "on-network", "tx-and-rx-control")
                .map(control -> new ServiceConfiguration(
                        CONFIGURATION.octets(control, "max-data-size-sds-bytes"),
                        CONFIGURATION.octets(control, "max-data-size-fd-bytes"),
                        CONFIGURATION.octets(control, "max-data-size-auto-recv-bytes")))
                .orElse(ServiceConfiguration.UNLIMITED);
    }
}
