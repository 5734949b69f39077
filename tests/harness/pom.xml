<?xml version="1.0" encoding="UTF-8"?>
<!-- Only names the jars that Harness.java needs. docs/testing.md has the commands. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>fxsat</groupId>
  <artifactId>engine-harness</artifactId>
  <version>0</version>
  <packaging>pom</packaging>

  <dependencies>
    <dependency>
      <groupId>org.apache.jena</groupId>
      <artifactId>jena-arq</artifactId>
      <version>5.1.0</version>
    </dependency>
  </dependencies>

  <profiles>
    <profile>
      <id>engine</id>
      <dependencies>
        <dependency>
          <groupId>io.github.sparql-anything</groupId>
          <artifactId>sparql-anything-libs</artifactId>
          <version>v1.0-DEV.6</version>
          <type>pom</type>
        </dependency>
      </dependencies>
    </profile>
  </profiles>
</project>
