<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.mcxplane</groupId>
    <artifactId>mcx-parent</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>mcx-ear</artifactId>
  <packaging>ear</packaging>
  <description>The EAR, the runnable archive, and the system tests that deploy them</description>

  <dependencies>
    <dependency>
      <groupId>org.mcxplane</groupId>
      <artifactId>mcx-sip-servlets</artifactId>
      <version>${project.version}</version>
      <type>war</type>
    </dependency>
    <dependency>
      <groupId>org.mcxplane</groupId>
      <artifactId>mcx-media-plane</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-jdk14</artifactId>
      <scope>runtime</scope>
    </dependency>

    <!-- These two go into the archive. Their scope keeps them out of the EAR. -->
    <dependency>
      <groupId>org.mcxplane</groupId>
      <artifactId>mcx-client</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.openliberty</groupId>
      <artifactId>openliberty-runtime</artifactId>
      <version>26.0.0.3</version>
      <type>zip</type>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <finalName>mcx</finalName>
    <plugins>
      <plugin>
        <artifactId>maven-ear-plugin</artifactId>
        <version>3.3.0</version>
        <configuration>
          <version>8</version>
          <applicationName>mcx</applicationName>
          <displayName>MCX Media Plane</displayName>
          <defaultLibBundleDir>lib</defaultLibBundleDir>
          <outputFileNameMapping>@{artifactId}@-@{version}@@{dashClassifier?}@.@{extension}@</outputFileNameMapping>
          <workDirectory>${project.build.directory}/ear-content</workDirectory>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-antrun-plugin</artifactId>
        <version>3.1.0</version>
        <executions>
          <execution>
            <id>archive</id>
            <phase>package</phase>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <target>
                <ant antfile="${project.basedir}/src/main/archive.xml" inheritAll="false">
                  <property name="version" value="${project.version}"/>
                  <property name="target" value="${project.build.directory}"/>
                  <property name="ear" value="${project.build.directory}/mcx.ear"/>
                  <property name="archive.files" value="${project.basedir}/src/main/archive"/>
                  <property name="descriptors" location="${project.basedir}/../descriptors"/>
                  <property name="client.target" location="${project.basedir}/../client/target"/>
                  <property name="liberty.zip" value="${io.openliberty:openliberty-runtime:zip}"/>
                </ant>
              </target>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
