<?xml version="1.0" encoding="UTF-8"?>
<sip-app xmlns="http://www.jcp.org/xml/ns/sipservlet">
  <app-name>host-platform</app-name>
  <servlet-selection>
    <!-- As docs/plugin.md asks: the requests that the media plane sends pass by. -->
    <servlet-mapping>
      <servlet-name>echo</servlet-name>
      <pattern>
        <not>
          <equal>
            <var>request.from.display-name</var>
            <value>MCX-Media-Plane</value>
          </equal>
        </not>
      </pattern>
    </servlet-mapping>
  </servlet-selection>
  <servlet>
    <servlet-name>echo</servlet-name>
    <servlet-class>org.mcxplane.ear.host.EchoServlet</servlet-class>
    <load-on-startup>1</load-on-startup>
  </servlet>
</sip-app>
