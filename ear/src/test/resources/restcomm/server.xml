<?xml version="1.0" encoding="UTF-8"?>
<!-- Restcomm SIP Servlets on loopback: no shutdown port, no HTTP, no statistics, no STUN, no DNS. -->
<Server port="-1">
  <Service name="Sip-Servlets" className="org.mobicents.servlet.sip.catalina.SipStandardService"
           sipApplicationDispatcherClassName="org.mobicents.servlet.sip.core.SipApplicationDispatcherImpl"
           darConfigurationFileLocation="conf/dar.properties" gatherStatistics="false" dnsServerLocatorClass=""
           congestionControlCheckingInterval="-1">
    <Connector protocol="org.mobicents.servlet.sip.catalina.SipProtocolHandler" ipAddress="127.0.0.1"
               port="${sip.port}" signalingTransport="tcp" useStun="false"/>
    <Connector protocol="org.mobicents.servlet.sip.catalina.SipProtocolHandler" ipAddress="127.0.0.1"
               port="${sip.port}" signalingTransport="udp" useStun="false"/>
    <Engine name="Sip-Servlets" className="org.mobicents.servlet.sip.catalina.SipStandardEngine" defaultHost="localhost">
      <Host name="localhost" appBase="webapps" autoDeploy="false"
            hostConfigClass="org.mobicents.servlet.sip.catalina.SipHostConfig"/>
    </Engine>
  </Service>
</Server>
