<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.mcxplane</groupId>
    <artifactId>mcx-parent</artifactId>
    <version>0.1.0-SNAPSHOT</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>mcx-overlay-example</artifactId>
  <description>An example of a host platform's jar for the EAR's lib folder</description>

  <!-- The EAR and the container bring all of these. -->
  <dependencies>
    <dependency>
      <groupId>org.mcxplane</groupId>
      <artifactId>mcx-media-plane</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>jakarta.enterprise</groupId>
      <artifactId>jakarta.enterprise.cdi-api</artifactId>
    </dependency>
    <dependency>
      <groupId>jakarta.annotation</groupId>
      <artifactId>jakarta.annotation-api</artifactId>
    </dependency>
  </dependencies>

  <build>
    <!-- The descriptors folder is shipped as it is, so nothing is built into it. -->
    <directory>${project.basedir}/../../ear/target/overlay</directory>
    <finalName>host-directory</finalName>
  </build>
</project>
