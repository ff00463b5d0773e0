<?xml version="1.0" encoding="UTF-8"?>
<!-- Its limits are the constants of the class Team. -->
<group xmlns="urn:oma:xml:poc:list-service" xmlns:cp="urn:ietf:params:xml:ns:common-policy"
       xmlns:oxe="urn:oma:xml:xdm:extensions" xmlns:gi="urn:3gpp:ns:mcpttGroupInfo:1.0">
  <list-service uri="sip:small-{N}@mcx.example">
    <display-name xml:lang="en">Small</display-name>
    <list>
      <entry uri="sip:alice-{N}@mcx.example">
        <gi:mcdata-mcdata-id uri="sip:alice-{N}@mcx.example"/>
        <gi:mcdata-max-data-in-single-request>2147483648</gi:mcdata-max-data-in-single-request>
      </entry>
      <entry uri="sip:bob-{N}@mcx.example">
        <gi:mcdata-mcdata-id uri="sip:bob-{N}@mcx.example"/>
        <gi:mcdata-max-data-in-single-request>2147483648</gi:mcdata-max-data-in-single-request>
      </entry>
      <entry uri="sip:carol-{N}@mcx.example">
        <gi:mcdata-mcdata-id uri="sip:carol-{N}@mcx.example"/>
        <gi:mcdata-max-data-in-single-request>700</gi:mcdata-max-data-in-single-request>
      </entry>
      <entry uri="sip:dave-{N}@mcx.example">
        <gi:mcdata-mcdata-id uri="sip:dave-{N}@mcx.example"/>
        <gi:mcdata-max-data-in-single-request>2147483648</gi:mcdata-max-data-in-single-request>
      </entry>
    </list>
    <cp:ruleset>
      <cp:rule id="transmit">
        <cp:conditions>
          <is-list-member/>
          <cp:identity>
            <cp:many>
              <cp:except id="sip:dave-{N}@mcx.example"/>
            </cp:many>
          </cp:identity>
        </cp:conditions>
        <cp:actions>
          <gi:mcdata-allow-transmit-data-in-this-group>true</gi:mcdata-allow-transmit-data-in-this-group>
        </cp:actions>
      </cp:rule>
    </cp:ruleset>
    <oxe:supported-services>
      <oxe:service enabler="urn:urn-7:3gpp-service.ims.icsi.mcdata.sds"/>
      <oxe:service enabler="urn:urn-7:3gpp-service.ims.icsi.mcdata.fd"/>
    </oxe:supported-services>
    <gi:mcdata-protect-media>false</gi:mcdata-protect-media>
    <gi:mcdata-protect-transmission-control>false</gi:mcdata-protect-transmission-control>
    <gi:mcdata-allow-short-data-service>true</gi:mcdata-allow-short-data-service>
    <gi:mcdata-allow-file-distribution>true</gi:mcdata-allow-file-distribution>
    <gi:mcdata-on-network-max-data-size-for-SDS>1000</gi:mcdata-on-network-max-data-size-for-SDS>
    <gi:mcdata-on-network-max-data-size-for-FD>2000</gi:mcdata-on-network-max-data-size-for-FD>
    <gi:mcdata-on-network-max-data-size-auto-recv>1048576</gi:mcdata-on-network-max-data-size-auto-recv>
  </list-service>
</group>
