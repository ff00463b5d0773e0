<?xml version="1.0" encoding="UTF-8"?>
<!-- Has no size limit of her own, and exchanges one-to-one data with carol alone. -->
<mcdata-user-profile xmlns="urn:3gpp:ns:mcdata:user-profile:1.0" xmlns:cp="urn:ietf:params:xml:ns:common-policy"
                     XUI-URI="sip:grace-{N}@mcx.example" user-profile-index="1">
  <Common index="1">
    <MCDataUserID><uri-entry>sip:grace-{N}@mcx.example</uri-entry></MCDataUserID>
    <One-to-One-Communication>
      <One-to-One-CommunicationListEntry>
        <MCData-ID><uri-entry>sip:carol-{N}@mcx.example</uri-entry></MCData-ID>
      </One-to-One-CommunicationListEntry>
    </One-to-One-Communication>
  </Common>
  <OnNetwork index="1">
    <anyExt>
      <IncomingOne-to-OneCommunicationList>
        <One-to-One-CommunicationListEntry>
          <MCData-ID><uri-entry>sip:carol-{N}@mcx.example</uri-entry></MCData-ID>
        </One-to-One-CommunicationListEntry>
      </IncomingOne-to-OneCommunicationList>
    </anyExt>
  </OnNetwork>
  <cp:ruleset>
    <cp:rule id="transmit">
      <cp:actions><allow-transmit-data>true</allow-transmit-data></cp:actions>
    </cp:rule>
  </cp:ruleset>
</mcdata-user-profile>
