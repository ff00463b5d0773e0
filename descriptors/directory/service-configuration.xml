<?xml version="1.0" encoding="UTF-8"?>
<!-- The MCData service configuration (TS 24.484 10.4): the one-to-one limits, in octets. -->
<service-configuration-info xmlns="urn:3gpp:ns:mcdataServiceConfig:1.0">
  <service-configuration-params domain="mcx.example">
    <on-network>
      <tx-and-rx-control>
        <max-data-size-sds-bytes>1048576</max-data-size-sds-bytes>
        <max-data-size-fd-bytes>2147483648</max-data-size-fd-bytes>
        <max-data-size-auto-recv-bytes>1048576</max-data-size-auto-recv-bytes>
      </tx-and-rx-control>
    </on-network>
  </service-configuration-params>
</service-configuration-info>
