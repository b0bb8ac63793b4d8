<?xml version="1.0" encoding="UTF-8"?>
<!-- Everything that a machine with Java 17 alone needs.  -->
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>archive</id>
  <formats>
    <format>tar.gz</format>
  </formats>
  <fileSets>
    <fileSet>
      <directory>${project.basedir}/..</directory>
      <outputDirectory/>
      <includes>
        <include>README.md</include>
        <include>conf/**</include>
        <include>data-samples/**</include>
        <include>docs/**</include>
      </includes>
    </fileSet>
    <fileSet>
      <directory>${project.build.directory}/lib</directory>
      <outputDirectory>lib</outputDirectory>
      <includes>
        <include>**/*.jar</include>
      </includes>
      <!-- Only Spark's servers, its streaming and Windows load these. -->
      <excludes>
        <exclude>jars/rocksdbjni-*</exclude>
        <exclude>jars/leveldbjni-*</exclude>
        <exclude>jars/curator-*</exclude>
        <exclude>jars/zookeeper-*</exclude>
        <exclude>jars/*-windows-*</exclude>
      </excludes>
    </fileSet>
    <fileSet>
      <directory>${project.build.directory}/notices</directory>
      <outputDirectory>notices</outputDirectory>
    </fileSet>
  </fileSets>
  <files>
    <file>
      <source>${project.basedir}/../bin/wimpscope</source>
      <outputDirectory>bin</outputDirectory>
      <fileMode>0755</fileMode>
    </file>
  </files>
</assembly>
