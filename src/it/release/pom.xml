<?xml version="1.0" encoding="UTF-8"?>
<!-- Compares the public API of two jars. test_release.py names them, and Spark's version. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>io.tensorlogit</groupId>
  <artifactId>release-check</artifactId>
  <version>0</version>
  <packaging>pom</packaging>

  <dependencies>
    <!-- The estimator's superclasses. -->
    <dependency>
      <groupId>org.apache.spark</groupId>
      <artifactId>spark-mllib_2.13</artifactId>
      <version>${spark.version}</version>
    </dependency>
  </dependencies>

  <build>
    <directory>${output}</directory>
    <plugins>
      <plugin>
        <groupId>com.github.siom79.japicmp</groupId>
        <artifactId>japicmp-maven-plugin</artifactId>
        <version>0.27.0</version>
        <configuration>
          <oldVersion><file><path>${released.jar}</path></file></oldVersion>
          <newVersion><file><path>${current.jar}</path></file></newVersion>
          <parameter>
            <!-- These packages without their subpackages. All else is internal. -->
            <includeExclusively>true</includeExclusively>
            <includes>
              <include>tensorlogit</include>
              <include>tensorlogit.optimize</include>
              <include>tensorlogit.report.Axis</include>
              <include>tensorlogit.report.Chart</include>
              <include>tensorlogit.report.Notebook</include>
              <include>tensorlogit.report.Series</include>
            </includes>
            <excludes>
              <!-- Public in bytecode only: no other package could name the interface around it. -->
              <exclude>tensorlogit.optimize.Scheme$Move</exclude>
            </excludes>
            <!-- japicmp drops what is not included, though hidden classes here implement some of it. -->
            <ignoreMissingClassesByRegularExpressions>
              <expression>tensorlogit\.(logistic|kernel|spark|optimize\.[a-z]+)\..*</expression>
            </ignoreMissingClassesByRegularExpressions>
            <accessModifier>protected</accessModifier>
            <skipPomModules>false</skipPomModules>
            <onlyModified>true</onlyModified>
            <breakBuildOnBinaryIncompatibleModifications>true</breakBuildOnBinaryIncompatibleModifications>
            <breakBuildOnSourceIncompatibleModifications>true</breakBuildOnSourceIncompatibleModifications>
            <ignoreMissingOldVersion>false</ignoreMissingOldVersion>
            <ignoreMissingNewVersion>false</ignoreMissingNewVersion>
          </parameter>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
