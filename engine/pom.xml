<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.wimpscope</groupId>
    <artifactId>wimpscope</artifactId>
    <version>0.2.0</version>
  </parent>
  <artifactId>wimpscope-engine</artifactId>
  <name>Wimpscope engine</name>
  <description>Physics, sums, estimators and simulation. No Spark, no files.</description>

  <properties>
    <argLine>"@${project.basedir}/../conf/java-options.txt"</argLine>
    <excludedGroups>ensembles</excludedGroups>
  </properties>

  <dependencies>
    <!-- Names some keys of results.json. Nothing needs it at run time. -->
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-annotations</artifactId>
      <version>2.18.6</version>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-math3</artifactId>
      <version>3.6.1</version>
    </dependency>
    <!-- For erf(b) - erf(a) without cancellation, which Commons Math lacks. -->
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-numbers-gamma</artifactId>
      <version>1.2</version>
    </dependency>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-rng-core</artifactId>
      <version>1.7</version>
    </dependency>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-rng-sampling</artifactId>
      <version>1.7</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <executions>
          <!-- Apart, because javac always warns of an incubating module, and the rest allows no warning. -->
          <execution>
            <id>vector</id>
            <goals>
              <goal>compile</goal>
            </goals>
            <configuration>
              <compileSourceRoots>
                <root>${project.basedir}/src/vector/java</root>
              </compileSourceRoots>
              <compilerArgs combine.children="append">
                <arg>--add-modules=jdk.incubator.vector</arg>
              </compilerArgs>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- Ensembles large enough to show a shortfall of 5 points in coverage. -->
    <profile>
      <id>ensembles</id>
      <properties>
        <excludedGroups/>
      </properties>
    </profile>
  </profiles>
</project>
