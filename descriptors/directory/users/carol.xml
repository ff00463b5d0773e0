<?xml version="1.0" encoding="UTF-8"?>
<!-- An MCData user profile (TS 24.484 10.3). -->
<mcdata-user-profile xmlns="urn:3gpp:ns:mcdata:user-profile:1.0" xmlns:cp="urn:ietf:params:xml:ns:common-policy"
                     XUI-URI="sip:carol@mcx.example" user-profile-index="1">
  <Status>true</Status>
  <Common index="1">
    <MCDataUserID>
      <uri-entry>sip:carol@mcx.example</uri-entry>
    </MCDataUserID>
    <TxRxControl>
      <MaxData1To1>2147483648</MaxData1To1>
      <MaxTime1To1>PT1H</MaxTime1To1>
      <TxReleaseList/>
    </TxRxControl>
  </Common>
  <OnNetwork index="1">
    <ImplicitAffiliations>
      <entry>
        <uri-entry>sip:fire@mcx.example</uri-entry>
      </entry>
    </ImplicitAffiliations>
  </OnNetwork>
  <cp:ruleset>
    <cp:rule id="transmit">
      <cp:actions>
        <allow-transmit-data>true</allow-transmit-data>
      </cp:actions>
    </cp:rule>
  </cp:ruleset>
</mcdata-user-profile>
