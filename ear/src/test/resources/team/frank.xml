<?xml version="1.0" encoding="UTF-8"?>
<!-- Its limit is a constant of the class Team. -->
<mcdata-user-profile xmlns="urn:3gpp:ns:mcdata:user-profile:1.0" xmlns:cp="urn:ietf:params:xml:ns:common-policy"
                     XUI-URI="sip:frank-{N}@mcx.example" user-profile-index="1">
  <Status>true</Status>
  <Common index="1">
    <MCDataUserID>
      <uri-entry>sip:frank-{N}@mcx.example</uri-entry>
    </MCDataUserID>
    <TxRxControl>
      <MaxData1To1>600</MaxData1To1>
      <MaxTime1To1>PT1H</MaxTime1To1>
      <TxReleaseList/>
    </TxRxControl>
  </Common>
  <cp:ruleset>
    <cp:rule id="transmit">
      <cp:actions>
        <allow-transmit-data>true</allow-transmit-data>
      </cp:actions>
    </cp:rule>
  </cp:ruleset>
</mcdata-user-profile>
