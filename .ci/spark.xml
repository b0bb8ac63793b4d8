<?xml version="1.0" encoding="UTF-8"?>
<!-- Fetches another Spark's jars into -Dhome=DIR, which then serves the cluster tests as SPARK_HOME. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>org.wimpscope</groupId>
  <artifactId>other-spark</artifactId>
  <version>1</version>
  <packaging>pom</packaging>

  <dependencies>
    <dependency>
      <groupId>org.apache.spark</groupId>
      <artifactId>spark-sql_${scala}</artifactId>
      <version>${spark}</version>
    </dependency>
  </dependencies>

  <build>
    <defaultGoal>dependency:copy-dependencies</defaultGoal>
    <plugins>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <version>3.8.1</version>
        <configuration>
          <outputDirectory>${home}/jars</outputDirectory>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
