<?xml version="1.0" encoding="UTF-8"?>
<sip-app xmlns="http://www.jcp.org/xml/ns/sipservlet">
  <app-name>mcx-media-plane</app-name>
  <servlet-selection>
    <!-- A container offers an application its own outgoing requests too. Ours bear this name and have no Via yet,
         and pass by. Those of another node have a Via, and are served. -->
    <servlet-mapping>
      <servlet-name>mcdata</servlet-name>
      <pattern>
        <or>
          <exists>
            <var>request.header.via</var>
          </exists>
          <not>
            <equal>
              <var>request.from.display-name</var>
              <value>MCX-Media-Plane</value>
            </equal>
          </not>
        </or>
      </pattern>
    </servlet-mapping>
  </servlet-selection>
  <servlet>
    <servlet-name>mcdata</servlet-name>
    <servlet-class>org.mcxplane.sip.McdataServlet</servlet-class>
    <load-on-startup>1</load-on-startup>
  </servlet>
</sip-app>
