<?xml version="1.0" encoding="UTF-8"?>
<!-- SIP over TLS. It takes effect when it lies beside server.xml, with the two key stores: see docs/tls.md. -->
<server>
  <featureManager>
    <feature>ssl-1.0</feature>
  </featureManager>

  <variable name="mcx.sip.tls-port" defaultValue="5061"/>
  <variable name="mcx.sip.mutual-tls" defaultValue="false"/>
  <sipEndpoint id="defaultSipEndpoint" sipTLSPort="${mcx.sip.tls-port}"/>

  <!-- The password guards nothing: only the server's user may read the files. -->
  <keyStore id="sipKey" location="${server.config.dir}/sip-key.p12" type="PKCS12" password="mcx-sip" readOnly="true"
            updateTrigger="polled" pollingRate="1s"/>
  <keyStore id="sipTrust" location="${server.config.dir}/sip-trust.p12" type="PKCS12" password="mcx-sip" readOnly="true"
            updateTrigger="polled" pollingRate="1s"/>

  <!-- Liberty's SIP channels use the default configuration, in both directions. -->
  <ssl id="defaultSSLConfig" keyStoreRef="sipKey" trustStoreRef="sipTrust" sslProtocol="TLSv1.3,TLSv1.2"
       verifyHostname="true" clientAuthentication="${mcx.sip.mutual-tls}"/>
</server>
