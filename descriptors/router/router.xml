<?xml version="1.0" encoding="UTF-8"?>
<!-- For Liberty's configDropins/overrides folder, with dar.properties beside it. -->
<server>
  <sipApplicationRouter sipDarConfiguration="${server.config.dir}/configDropins/overrides/dar.properties"/>
</server>
