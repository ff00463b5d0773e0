<?xml version="1.0" encoding="UTF-8"?>
<!--
  The initial filter criteria of an MCData user, in a subscription of TS 29.228 annex E. Copy both into each user's
  service profile in the HSS, with the address of the user's participating function as ServerName and with priorities
  that are free there.
-->
<IMSSubscription>
  <PrivateID>alice@ims.example</PrivateID>
  <ServiceProfile>
    <PublicIdentity>
      <Identity>sip:alice@ims.example</Identity>
    </PublicIdentity>

    <!-- A third-party REGISTER at each registration, refresh and de-registration (TS 24.282 7.3.2). -->
    <InitialFilterCriteria>
      <Priority>10</Priority>
      <TriggerPoint>
        <ConditionTypeCNF>0</ConditionTypeCNF>
        <SPT>
          <Group>0</Group>
          <Method>REGISTER</Method>
        </SPT>
      </TriggerPoint>
      <ApplicationServer>
        <ServerName>sip:pf.mcx.example:5060;transport=tcp</ServerName>
        <!-- SESSION_CONTINUED: a node that is down does not cost the user its IMS registration. -->
        <DefaultHandling>0</DefaultHandling>
        <Extension>
          <!-- The client's own REGISTER may hold its access token. -->
          <IncludeRegisterRequest/>
        </Extension>
      </ApplicationServer>
    </InitialFilterCriteria>

    <!-- What the user starts, if it names an MCData service or the public service identity. -->
    <InitialFilterCriteria>
      <Priority>11</Priority>
      <TriggerPoint>
        <!-- Conjunctive: in each group, one condition must hold. -->
        <ConditionTypeCNF>1</ConditionTypeCNF>
        <SPT>
          <Group>0</Group>
          <SessionCase>0</SessionCase>
        </SPT>
        <SPT>
          <ConditionNegated>1</ConditionNegated>
          <Group>1</Group>
          <Method>REGISTER</Method>
        </SPT>
        <SPT>
          <Group>2</Group>
          <RequestURI>mcdata@mcx\.example</RequestURI>
        </SPT>
        <SPT>
          <Group>2</Group>
          <SIPHeader>
            <Header>P-Asserted-Service</Header>
            <Content>.*3gpp-service\.ims\.icsi\.mcdata.*</Content>
          </SIPHeader>
        </SPT>
        <SPT>
          <Group>2</Group>
          <SIPHeader>
            <Header>Accept-Contact</Header>
            <Content>.*\+g\.3gpp\.mcdata.*</Content>
          </SIPHeader>
        </SPT>
      </TriggerPoint>
      <ApplicationServer>
        <ServerName>sip:pf.mcx.example:5060;transport=tcp</ServerName>
        <!-- SESSION_TERMINATED: nobody else can serve it, and the sender must learn that. -->
        <DefaultHandling>1</DefaultHandling>
      </ApplicationServer>
    </InitialFilterCriteria>
  </ServiceProfile>
</IMSSubscription>
