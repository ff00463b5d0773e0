<?xml version="1.0" encoding="UTF-8"?>
<!-- In place of the WAR's own sip.xml, for a container whose mappings cannot test a header. Its application router
     must then keep the media plane's outgoing requests from coming back to it. -->
<sip-app xmlns="http://www.jcp.org/xml/ns/sipservlet">
  <app-name>mcx-media-plane</app-name>
  <servlet-selection>
    <main-servlet>mcdata</main-servlet>
  </servlet-selection>
  <servlet>
    <servlet-name>mcdata</servlet-name>
    <servlet-class>org.mcxplane.sip.McdataServlet</servlet-class>
    <load-on-startup>1</load-on-startup>
  </servlet>
</sip-app>
